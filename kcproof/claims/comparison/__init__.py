"""Two formulations: which lies inside which, as relaxations or by their integer solutions."""
