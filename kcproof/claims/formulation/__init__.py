"""Writing our formulations, of an instance or of the rows of a whole model, and certifying the file."""
