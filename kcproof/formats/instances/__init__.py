"""Knapsacks and facilities, as people and benchmarks keep them."""
