"""The paper: small LPs for the knapsack cover inequalities, from circuits to a certified instance."""
