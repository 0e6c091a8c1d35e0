"""Monotone threshold circuits, and Karchmer–Wigderson games and trees."""
