CREATE TABLE t (id INT, k VARCHAR[], v INT[]) AS VALUES (1, ['a', 'b'], [1, NULL]), (2, [], []), (3, NULL, [1]);
CREATE VIEW m AS SELECT id, map(k, v) AS m FROM t;

SELECT id, m, m['a'], map_extract(m, 'a'), map_keys(m), map_values(m), cardinality(m) FROM m;
--> 1 | {a: 1, b: NULL} | 1 | [1] | [a, b] | [1, NULL] | 2
--> 2 | {} | NULL | [NULL] | [] | [] | 0
--> 3 | NULL | NULL | [NULL] | NULL | NULL | NULL

SELECT map_entries(MAP {1: 'x'}), make_map(1, 2, 3, 4.5), map('k', 'v'), MAP {[1]: 'one'}[[1]], MAP {'a': {b: 2}}['a']['b'];
--> [{key: 1, value: x}] | {1: 2.0, 3: 4.5} | {k: v} | one | 2

-- A key that the map's key type cannot hold is not in the map.
SELECT map_extract(MAP {1: 'a'}, 1.5), map_extract(MAP {1: 'a'}, 1.0), get_field(map([1::TINYINT], ['a']), 300);
--> [NULL] | [a] | NULL

SELECT map(['a', 'a'], [1, 2]);
--! EXECUTION The key a stands twice

SELECT map(['a', NULL], [1, 2]);
--! EXECUTION cannot be NULL

SELECT map(['a'], [1, 2]);
--! EXECUTION 1 keys and 2 values
