"""Reading and writing files: instances, models, polyhedra and matrices."""
