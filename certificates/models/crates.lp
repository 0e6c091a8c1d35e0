\ Ship at least 53 tonnes in whole crates of three sizes; the large ones need a crane.
Minimize
 cost: 9 small + 14 medium + 19 large + 12 crane
Subject To
 tonnes: 5 small + 8 medium + 13 large >= 53
 lifting: large - 4 crane <= 0
Generals
 small medium large
Binaries
 crane
End
