\ Open plants within a budget, so that together they make what is ordered.
Minimize
 cost: 5 open_a + 8 open_b + 14 open_c + 21 open_d + 2 make_a + make_b + make_c + 0.5 make_d
Subject To
 orders: make_a + make_b + make_c + make_d >= 17
 room_a: make_a - 4 open_a <= 0
 room_b: make_b - 6 open_b <= 0
 room_c: make_c - 9 open_c <= 0
 room_d: make_d - 12 open_d <= 0
 budget: 3 open_a + 5 open_b + 6 open_c + 9 open_d <= 15
Binary
 open_a open_b open_c open_d
End
