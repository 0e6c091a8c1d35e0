"""The subjects of certificates: instances, programs, points and matrices, each read from its definition."""
