\ y = f(x) through (0, 0), (1, 4), (2, 2), (3, 1), (4, 3), by convex combinations:
\ w weighs the breakpoints, and z chooses the segment.
Minimize
 cost: y
Subject To
 input: x - w1 - 2 w2 - 3 w3 - 4 w4 = 0
 output: y - 4 w1 - 2 w2 - w3 - 3 w4 = 0
 weights: w0 + w1 + w2 + w3 + w4 = 1
 segment: z1 + z2 + z3 + z4 = 1
 near0: w0 - z1 <= 0
 near1: w1 - z1 - z2 <= 0
 near2: w2 - z2 - z3 <= 0
 near3: w3 - z3 - z4 <= 0
 near4: w4 - z4 <= 0
Bounds
 x free
 y free
Binaries
 z1 z2 z3 z4
End
