SELECT array_add([1, NULL], [0.5, 2]), array_subtract([3], [5]), array_scale([1, NULL], 3), array_scale([1], NULL);
--> [1.5, NULL] | [-2.0] | [3.0, NULL] | NULL

SELECT array_sum([1, NULL, 2]), array_sum([NULL]), array_product([2, 4]), array_product([]);
--> 3.0 | NULL | 8.0 | NULL

SELECT array_normalize([3, 4]), array_normalize([0, 0]), array_normalize([1, NULL]), array_normalize([]);
--> [0.6, 0.8] | NULL | NULL | []

SELECT inner_product([1, 2], [3, 4]), array_distance([1, 1], [4, 5]), cosine_distance([1, 0], [0, 2]);
--> 11.0 | 5.0 | 1.0

SELECT inner_product([NULL], [1]), array_distance([1], [NULL]), cosine_distance([0], [1]);
--> NULL | NULL | NULL

SELECT array_distance([1], [1, 2]);
--! EXECUTION array_distance needs lists of one length, but got 1 and 2

SELECT array_sum(['a']);
--! TYPE array_sum
