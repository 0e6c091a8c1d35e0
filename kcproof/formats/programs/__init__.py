"""Linear programs: CPLEX LP, MPS and VIPR."""
