"""Claims about any formulation: a folder or a file for each, from its entry point to its certificate."""
