"""SVG pictures. Floats place the marks; every number that is printed is exact, or marked with ≈."""
