"""Converting between the inequalities and the vertices of a polyhedron, a projection or an integer hull."""
