\ A 0/1 knapsack with seven items.
Maximize
 value: x1 + x2 + x3 + x4 + x5 + x6 + x7
Subject To
 weight: 11 x1 + 6 x2 + 6 x3 + 5 x4 + 5 x5 + 4 x6 + x7 <= 19
Binaries
 x1 x2 x3 x4 x5 x6 x7
End
