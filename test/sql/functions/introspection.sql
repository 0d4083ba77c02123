CREATE TABLE trips (distance INT NOT NULL, note VARCHAR) AS VALUES (12, NULL);

SELECT arrow_typeof(distance), arrow_typeof(1 / 0), arrow_field(distance), arrow_field(note)['nullable'] FROM trips;
--> Int32 | Int64 | {name: distance, data_type: Int32, nullable: false, metadata: {}} | true

SELECT cast_to_type('7', distance) + 1, try_cast_to_type('x', distance), cast_to_type(1, NULL) FROM trips;
--> 8 | NULL | NULL

SELECT d, arrow_metadata(d), arrow_metadata(d, 'unit'), arrow_metadata(d, 'other'), arrow_metadata(d + d)
FROM (SELECT with_metadata(with_metadata(distance, 'unit', 'mi'), 'unit', 'km', 'by', 'road') AS d FROM trips);
--> 12 | {unit: km, by: road} | km | NULL | {}

SELECT arrow_cast(1, note) FROM trips;
--! PLAN string literal
