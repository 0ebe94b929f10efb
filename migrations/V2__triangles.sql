-- Format 2. Comments inside a statement are kept in the file, where SQL tools show them.
--
-- DuckDB reads this view with its own rules: there / gives a float, INTEGER has 32 bits and an
-- overflow is an error. So the area is the inradius times the semiperimeter, which needs no division.
-- Only the test for an overflow divides, and no area is near enough to 2^63 for a float to mislead it.
--
-- The casts make a column compare with text like '12' as a stored one does. Datasette's filters need that.

CREATE VIEW triangles AS
    -- Each stored triple in the words of school geometry: a < b < c, and a^2 + b^2 = c^2.
    -- The table "coverage" says how far this is complete. An area past 2^63 - 1 is NULL.
    SELECT CAST(major AS TEXT) || '.' || CAST(minor AS TEXT) AS address,
           CAST(CASE WHEN x < y THEN x ELSE y END AS BIGINT) AS a,
           CAST(CASE WHEN x < y THEN y ELSE x END AS BIGINT) AS b,
           z AS c,
           CAST(x + y + z AS BIGINT) AS perimeter,
           CAST(CASE WHEN major + z <= 9223372036854775807 / major THEN major * (major + z) END AS BIGINT) AS area,
           major AS inradius,
           major, minor, s, t, l, x, y, z
    FROM triples;

-- The user may have added columns, constraints or entries of their own.
INSERT OR IGNORE INTO glossary (table_name, column_name, symbol, formula, meaning)
SELECT * FROM (VALUES
('triangles', 'address', 'N.n', NULL, 'The address, as text: 1155.10 is not 1155.1. The columns major, minor, s, t, l, x, y and z are as in triples.'),
('triangles', 'a', NULL, 'min(x, y)', 'The shorter leg.'),
('triangles', 'b', NULL, 'max(x, y)', 'The longer leg.'),
('triangles', 'c', NULL, 'z', 'The hypotenuse.'),
('triangles', 'perimeter', NULL, 'a + b + c', 'The sum of the three sides.'),
('triangles', 'area', NULL, 'a*b/2', 'The area, or NULL if it is past 2^63 - 1. That first happens at N = 1664511.'),
('triangles', 'inradius', 'N', '(a + b - c)/2', 'The radius of the inscribed circle.')
) AS new
WHERE NOT EXISTS (SELECT 1 FROM glossary WHERE table_name = new.column1 AND column_name = new.column2);
