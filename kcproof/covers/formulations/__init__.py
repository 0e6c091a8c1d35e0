"""The linear programs of a knapsack or a facility instance, written down."""
