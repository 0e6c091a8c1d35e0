"""The paper's construction: small LPs for the knapsack cover inequalities, and their certificates."""
