"""What a report tells of each kind of subject and claim, read from a certificate that is already checked."""
