"""Writing out the LP formulations of a knapsack or a facility location instance."""
