"""Reading knapsack and facility location instances from spreadsheets, JSON and benchmark files."""
