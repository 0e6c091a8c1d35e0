"""Exact, independently checkable certificates for extended formulations."""

__version__ = "1.0.0"
