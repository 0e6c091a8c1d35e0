"""Polyhedra: the formats of cdd, lrs and PORTA."""
