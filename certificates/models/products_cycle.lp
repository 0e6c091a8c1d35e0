\ McCormick's inequalities for a = x y, b = y z and c = x z.
Minimize
 cost: a - b
Subject To
 ax: a - x <= 0
 ay: a - y <= 0
 axy: x + y - a <= 1
 by: b - y <= 0
 bz: b - z <= 0
 byz: y + z - b <= 1
 cx: c - x <= 0
 cz: c - z <= 0
 cxz: x + z - c <= 1
Binaries
 x y z
End
