"""A projection as a whole: its vertices and facets, and whether it is the hull of its integer points."""
