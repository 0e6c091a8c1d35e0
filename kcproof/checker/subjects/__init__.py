"""What certificates speak of, read from the definitions: instances, programs, points and matrices."""
