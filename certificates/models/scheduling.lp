\Problem name: scheduling
Minimize
 obj: 0 late_a_1 + 0 late_a_2 + 0 late_a_3 + 3 late_a_4 + 3 late_a_5 + 3 late_a_6 + 3 late_a_7 + 3 late_a_8 + 3 late_a_9 + 3 late_a_10 + 3 late_a_11 + 3 late_a_12 + 3 late_a_13 + 3 late_a_14
   + 0 late_b_1 + 0 late_b_2 + 0 late_b_3 + 0 late_b_4 + 0 late_b_5 + 0 late_b_6 + late_b_7 + 3 late_b_8 + 5 late_b_9 + 7 late_b_10 + 9 late_b_11 + 11 late_b_12 + 13 late_b_13 + 15 late_b_14
   + 0 late_c_1 + 0 late_c_2 + 0 late_c_3 + 0 late_c_4 + 0 late_c_5 + 0 late_c_6 + 0 late_c_7 + 20 late_c_8 + 0 late_c_9 + 0 late_c_10 + 0 late_c_11 + 0 late_c_12 + 0 late_c_13 + 0 late_c_14
   + 0 late_d_1 + 0 late_d_2 + 0 late_d_3 + 0 late_d_4 + 0 late_d_5 + 0 late_d_6 + 0 late_d_7 + 0 late_d_8 + 30 late_d_9 + 0 late_d_10 + 0 late_d_11 + 0 late_d_12 + 10 late_d_13 + 0 late_d_14
Subject To
 busy1: 2 late_a_1 + 3 late_b_1 + 4 late_c_1 + 5 late_d_1 >= 14
 busy2: 2 late_a_2 + 3 late_b_2 + 4 late_c_2 + 5 late_d_2 >= 13
 busy3: 2 late_a_3 + 3 late_b_3 + 4 late_c_3 + 5 late_d_3 >= 12
 busy4: 2 late_a_4 + 3 late_b_4 + 4 late_c_4 + 5 late_d_4 >= 11
 busy5: 2 late_a_5 + 3 late_b_5 + 4 late_c_5 + 5 late_d_5 >= 10
 busy6: 2 late_a_6 + 3 late_b_6 + 4 late_c_6 + 5 late_d_6 >= 9
 busy7: 2 late_a_7 + 3 late_b_7 + 4 late_c_7 + 5 late_d_7 >= 8
 busy8: 2 late_a_8 + 3 late_b_8 + 4 late_c_8 + 5 late_d_8 >= 7
 busy9: 2 late_a_9 + 3 late_b_9 + 4 late_c_9 + 5 late_d_9 >= 6
 busy10: 2 late_a_10 + 3 late_b_10 + 4 late_c_10 + 5 late_d_10 >= 5
 busy11: 2 late_a_11 + 3 late_b_11 + 4 late_c_11 + 5 late_d_11 >= 4
 busy12: 2 late_a_12 + 3 late_b_12 + 4 late_c_12 + 5 late_d_12 >= 3
 busy13: 2 late_a_13 + 3 late_b_13 + 4 late_c_13 + 5 late_d_13 >= 2
 busy14: 2 late_a_14 + 3 late_b_14 + 4 late_c_14 + 5 late_d_14 >= 1
 order_a_2: late_a_1 - late_a_2 >= 0
 order_a_3: late_a_2 - late_a_3 >= 0
 order_a_4: late_a_3 - late_a_4 >= 0
 order_a_5: late_a_4 - late_a_5 >= 0
 order_a_6: late_a_5 - late_a_6 >= 0
 order_a_7: late_a_6 - late_a_7 >= 0
 order_a_8: late_a_7 - late_a_8 >= 0
 order_a_9: late_a_8 - late_a_9 >= 0
 order_a_10: late_a_9 - late_a_10 >= 0
 order_a_11: late_a_10 - late_a_11 >= 0
 order_a_12: late_a_11 - late_a_12 >= 0
 order_a_13: late_a_12 - late_a_13 >= 0
 order_a_14: late_a_13 - late_a_14 >= 0
 order_b_2: late_b_1 - late_b_2 >= 0
 order_b_3: late_b_2 - late_b_3 >= 0
 order_b_4: late_b_3 - late_b_4 >= 0
 order_b_5: late_b_4 - late_b_5 >= 0
 order_b_6: late_b_5 - late_b_6 >= 0
 order_b_7: late_b_6 - late_b_7 >= 0
 order_b_8: late_b_7 - late_b_8 >= 0
 order_b_9: late_b_8 - late_b_9 >= 0
 order_b_10: late_b_9 - late_b_10 >= 0
 order_b_11: late_b_10 - late_b_11 >= 0
 order_b_12: late_b_11 - late_b_12 >= 0
 order_b_13: late_b_12 - late_b_13 >= 0
 order_b_14: late_b_13 - late_b_14 >= 0
 order_c_2: late_c_1 - late_c_2 >= 0
 order_c_3: late_c_2 - late_c_3 >= 0
 order_c_4: late_c_3 - late_c_4 >= 0
 order_c_5: late_c_4 - late_c_5 >= 0
 order_c_6: late_c_5 - late_c_6 >= 0
 order_c_7: late_c_6 - late_c_7 >= 0
 order_c_8: late_c_7 - late_c_8 >= 0
 order_c_9: late_c_8 - late_c_9 >= 0
 order_c_10: late_c_9 - late_c_10 >= 0
 order_c_11: late_c_10 - late_c_11 >= 0
 order_c_12: late_c_11 - late_c_12 >= 0
 order_c_13: late_c_12 - late_c_13 >= 0
 order_c_14: late_c_13 - late_c_14 >= 0
 order_d_2: late_d_1 - late_d_2 >= 0
 order_d_3: late_d_2 - late_d_3 >= 0
 order_d_4: late_d_3 - late_d_4 >= 0
 order_d_5: late_d_4 - late_d_5 >= 0
 order_d_6: late_d_5 - late_d_6 >= 0
 order_d_7: late_d_6 - late_d_7 >= 0
 order_d_8: late_d_7 - late_d_8 >= 0
 order_d_9: late_d_8 - late_d_9 >= 0
 order_d_10: late_d_9 - late_d_10 >= 0
 order_d_11: late_d_10 - late_d_11 >= 0
 order_d_12: late_d_11 - late_d_12 >= 0
 order_d_13: late_d_12 - late_d_13 >= 0
 order_d_14: late_d_13 - late_d_14 >= 0
Bounds
 0 <= late_a_1 <= 1
 0 <= late_a_2 <= 1
 0 <= late_a_3 <= 1
 0 <= late_a_4 <= 1
 0 <= late_a_5 <= 1
 0 <= late_a_6 <= 1
 0 <= late_a_7 <= 1
 0 <= late_a_8 <= 1
 0 <= late_a_9 <= 1
 0 <= late_a_10 <= 1
 0 <= late_a_11 <= 1
 0 <= late_a_12 <= 1
 0 <= late_a_13 <= 1
 0 <= late_a_14 <= 1
 0 <= late_b_1 <= 1
 0 <= late_b_2 <= 1
 0 <= late_b_3 <= 1
 0 <= late_b_4 <= 1
 0 <= late_b_5 <= 1
 0 <= late_b_6 <= 1
 0 <= late_b_7 <= 1
 0 <= late_b_8 <= 1
 0 <= late_b_9 <= 1
 0 <= late_b_10 <= 1
 0 <= late_b_11 <= 1
 0 <= late_b_12 <= 1
 0 <= late_b_13 <= 1
 0 <= late_b_14 <= 1
 0 <= late_c_1 <= 1
 0 <= late_c_2 <= 1
 0 <= late_c_3 <= 1
 0 <= late_c_4 <= 1
 0 <= late_c_5 <= 1
 0 <= late_c_6 <= 1
 0 <= late_c_7 <= 1
 0 <= late_c_8 <= 1
 0 <= late_c_9 <= 1
 0 <= late_c_10 <= 1
 0 <= late_c_11 <= 1
 0 <= late_c_12 <= 1
 0 <= late_c_13 <= 1
 0 <= late_c_14 <= 1
 0 <= late_d_1 <= 1
 0 <= late_d_2 <= 1
 0 <= late_d_3 <= 1
 0 <= late_d_4 <= 1
 0 <= late_d_5 <= 1
 0 <= late_d_6 <= 1
 0 <= late_d_7 <= 1
 0 <= late_d_8 <= 1
 0 <= late_d_9 <= 1
 0 <= late_d_10 <= 1
 0 <= late_d_11 <= 1
 0 <= late_d_12 <= 1
 0 <= late_d_13 <= 1
 0 <= late_d_14 <= 1
Integer
 late_a_1
 late_a_2
 late_a_3
 late_a_4
 late_a_5
 late_a_6
 late_a_7
 late_a_8
 late_a_9
 late_a_10
 late_a_11
 late_a_12
 late_a_13
 late_a_14
 late_b_1
 late_b_2
 late_b_3
 late_b_4
 late_b_5
 late_b_6
 late_b_7
 late_b_8
 late_b_9
 late_b_10
 late_b_11
 late_b_12
 late_b_13
 late_b_14
 late_c_1
 late_c_2
 late_c_3
 late_c_4
 late_c_5
 late_c_6
 late_c_7
 late_c_8
 late_c_9
 late_c_10
 late_c_11
 late_c_12
 late_c_13
 late_c_14
 late_d_1
 late_d_2
 late_d_3
 late_d_4
 late_d_5
 late_d_6
 late_d_7
 late_d_8
 late_d_9
 late_d_10
 late_d_11
 late_d_12
 late_d_13
 late_d_14
End
