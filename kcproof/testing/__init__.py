"""Hypothesis strategies and ready properties."""
