\Problem name: vertex_cover
Minimize
 obj: 4 take_a + 3 take_b + 8 take_c + 2 take_d + 6 take_e + 7 skip_ab + 9 skip_ac + 6 skip_bc + 5 skip_bd + 7 skip_cd + 8 skip_ce + 4 skip_de
Subject To
 edge_ab: 9 take_a + 7 take_b + 10 skip_ab >= 10
 edge_ac: 9 take_a + 12 take_c + 10 skip_ac >= 10
 edge_bc: 7 take_b + 12 take_c + 8 skip_bc >= 8
 edge_bd: 7 take_b + 5 take_d + 8 skip_bd >= 8
 edge_cd: 12 take_c + 5 take_d + 6 skip_cd >= 6
 edge_ce: 12 take_c + 10 take_e + 11 skip_ce >= 11
 edge_de: 5 take_d + 10 take_e + 6 skip_de >= 6
Bounds
 0 <= take_a <= 1
 0 <= take_b <= 1
 0 <= take_c <= 1
 0 <= take_d <= 1
 0 <= take_e <= 1
 0 <= skip_ab <= 1
 0 <= skip_ac <= 1
 0 <= skip_bc <= 1
 0 <= skip_bd <= 1
 0 <= skip_cd <= 1
 0 <= skip_ce <= 1
 0 <= skip_de <= 1
Integer
 take_a
 take_b
 take_c
 take_d
 take_e
 skip_ab
 skip_ac
 skip_bc
 skip_bd
 skip_cd
 skip_ce
 skip_de
End
