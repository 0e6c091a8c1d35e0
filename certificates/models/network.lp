\Problem name: network
Minimize
 obj: 2 build_ab + 9 build_ac + 3 build_ad + 2 build_bc + 11 build_bd + 3 build_cd + 2 build_ce + 8 build_de
Subject To
 cut_a: 9 build_ab + 14 build_ac + 4 build_ad >= 10
 cut_ab: 14 build_ac + 4 build_ad + 6 build_bc + 15 build_bd >= 12
 cut_ac: 9 build_ab + 4 build_ad + 6 build_bc + 8 build_cd + 9 build_ce >= 10
 cut_ad: 9 build_ab + 14 build_ac + 15 build_bd + 8 build_cd + 13 build_de >= 12
 cut_abc: 4 build_ad + 15 build_bd + 8 build_cd + 9 build_ce >= 12
 cut_abd: 14 build_ac + 6 build_bc + 8 build_cd + 13 build_de >= 10
 cut_abe: 14 build_ac + 4 build_ad + 6 build_bc + 15 build_bd + 9 build_ce + 13 build_de >= 12
 cut_acd: 9 build_ab + 6 build_bc + 15 build_bd + 9 build_ce + 13 build_de >= 12
 cut_ade: 9 build_ab + 14 build_ac + 15 build_bd + 8 build_cd + 9 build_ce >= 12
 cut_abcd: 9 build_ce + 13 build_de >= 10
 cut_abce: 4 build_ad + 15 build_bd + 8 build_cd + 13 build_de >= 12
 cut_acde: 9 build_ab + 6 build_bc + 15 build_bd >= 12
Bounds
 0 <= build_ab <= 1
 0 <= build_ac <= 1
 0 <= build_ad <= 1
 0 <= build_bc <= 1
 0 <= build_bd <= 1
 0 <= build_cd <= 1
 0 <= build_ce <= 1
 0 <= build_de <= 1
Integer
 build_ab
 build_ac
 build_ad
 build_bc
 build_bd
 build_cd
 build_ce
 build_de
End
