"""Encoding and sealing certificates: the one door to the checker."""
