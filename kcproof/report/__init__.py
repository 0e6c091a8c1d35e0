"""HTML pages, LaTeX appendices and pictures."""
