SELECT array_to_string([[1, NULL], NULL, [3]], '-'), array_to_string([[1, NULL], NULL, [3]], '-', '*');
--> 1-3 | 1-*-*-3

SELECT array_to_string([1.0, 2.5e-7, 1.5e20], ' '), array_to_string([true], ''), array_to_string([DATE '2024-01-02'], '');
--> 1 0.00000025 150000000000000000000 | true | 2024-01-02

SELECT array_to_string([1.50::DECIMAL(4, 2)], ','), array_to_string([1], NULL), array_to_string(NULL, ',');
--> 1.50 | NULL | NULL

SELECT string_to_array('a::b::', '::'), string_to_array('a😀', NULL), string_to_array('ab', ''), string_to_array('', ',');
--> [a, b, ] | [a, 😀] | [ab] | []

SELECT string_to_array('a,,b', ',', ''), string_to_array(NULL, ',');
--> [a, NULL, b] | NULL
