"""Exact linear programming. HiGHS suggests answers in floats, and each is then verified exactly."""
