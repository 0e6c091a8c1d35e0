"""The claim S^ε = F·V, written at one of three levels."""
