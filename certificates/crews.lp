\ Hire crews at least cost, so that the day and the night are both covered.
Minimize
 cost: 3 a + 4 b + 9 c + 10 d + 2 e
Subject To
 day: 9 a + 10 c + 6 d + 4 e >= 14
 night: 7 b + 5 c + 12 d + 4 e >= 12
Binary
 a b c d e
End
