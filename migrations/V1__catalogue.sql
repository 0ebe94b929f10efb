-- Format 1. Comments inside a statement are kept in the file, where SQL tools show them.

PRAGMA application_id = 1347177808; -- "PLMP"
PRAGMA user_version = 1;

CREATE TABLE triples (
    -- One row for each primitive Pythagorean triple, x^2 + y^2 = z^2, at its address N.n.
    -- The table "coverage" says how far this is complete; "glossary" describes every column.
    major       INTEGER NOT NULL, -- N = t*l, also the inradius
    minor       INTEGER NOT NULL, -- n, the rank of t among the splits of N, from 1
    s           INTEGER NOT NULL, -- S = 2N, the side of the generating square
    t           INTEGER NOT NULL, -- the factor of N that holds all its twos
    l           INTEGER NOT NULL, -- the odd factor of N, coprime to t
    x           INTEGER NOT NULL, -- the odd leg, S + l^2
    y           INTEGER NOT NULL, -- the even leg, S + 2t^2
    z           INTEGER NOT NULL, -- the hypotenuse, S + 2t^2 + l^2
    t1          INTEGER NOT NULL, -- T1 = l^2, the thickness of the gnomon of area x^2
    t2          INTEGER NOT NULL, -- T2 = 2t^2, the thickness of the gnomon of area y^2
    gnomon_side INTEGER NOT NULL, -- L = z, the side of both gnomons
    PRIMARY KEY (major, minor)
) WITHOUT ROWID;

CREATE TABLE coverage (
    -- One row. A search of "triples" past a complete_ bound can miss triples.
    -- Those bounds are NULL unless the range starts at 1.
    major_from         INTEGER NOT NULL, -- the first N stored
    major_to           INTEGER NOT NULL, -- the last N stored
    row_count          INTEGER NOT NULL, -- the rows in "triples"
    complete_x         INTEGER,          -- every primitive triple with x up to this is stored
    complete_y         INTEGER,          -- likewise for y
    complete_z         INTEGER,          -- likewise for z
    complete_perimeter INTEGER           -- likewise for x + y + z
);

CREATE VIEW appendix1 AS
    -- The layout of Appendix 1 in Aleshkevich's paper. "N.n" is text: 1155.10 is not 1155.1.
    SELECT CAST(major AS TEXT) || '.' || CAST(minor AS TEXT) AS "N.n",
           CASE WHEN minor = 1 THEN s END AS "S",
           t, l, x, y, z
    FROM triples
    ORDER BY major, minor;

CREATE VIEW gnomons AS
    -- Each gnomon as a progression of odd numbers: x_ terms sum to x^2, y_ terms to y^2.
    SELECT major, minor, x, y, z,
           2 * y + 1 AS x_first_term,
           2 * z - 1 AS x_last_term,
           t1 AS x_length,
           2 * x + 1 AS y_first_term,
           2 * z - 1 AS y_last_term,
           t2 AS y_length,
           CASE WHEN t1 < t2 THEN t1 ELSE t2 END AS overlap
    FROM triples;

CREATE TABLE glossary (
    -- Symbols are those of N. V. Aleshkevich,
    -- "Constructive representation of primitive Pythagorean triples".
    table_name  TEXT NOT NULL,
    column_name TEXT NOT NULL,
    symbol      TEXT,
    formula     TEXT,
    meaning     TEXT NOT NULL
);

INSERT INTO glossary VALUES
('triples', 'major', 'N', 't*l', 'First part of the address N.n. Also the inradius, (x + y - z)/2.'),
('triples', 'minor', 'n', '1 to 2^j, for the j odd primes of N', 'Second part of the address: the rank of t, ascending, among the splits of N.'),
('triples', 's', 'S', '2*t*l', 'Side of the generating square, where the squares on x and y overlap inside the square on z.'),
('triples', 't', 't', 'S/(2*l)', 'The factor of N that holds all its twos.'),
('triples', 'l', 'l', 'sqrt(z - y)', 'The odd factor of N, coprime to t.'),
('triples', 'x', 'x', 'S + l^2', 'The odd leg. It can be the longer one.'),
('triples', 'y', 'y', 'S + 2*t^2', 'The even leg.'),
('triples', 'z', 'z', 'S + 2*t^2 + l^2', 'The hypotenuse.'),
('triples', 't1', 'T1', 'z - y = l^2', 'Thickness of the gnomon of area x^2.'),
('triples', 't2', 'T2', 'z - x = 2*t^2', 'Thickness of the gnomon of area y^2.'),
('triples', 'gnomon_side', 'L', 'z', 'Outer side of both gnomons.'),
('coverage', 'major_from', NULL, NULL, 'The first N stored.'),
('coverage', 'major_to', NULL, 'M', 'The last N stored. Every N from major_from to here is whole.'),
('coverage', 'row_count', NULL, NULL, 'The number of rows in triples.'),
('coverage', 'complete_x', NULL, '2*M + 2', 'Every primitive triple with x up to this is stored. NULL unless major_from is 1.'),
('coverage', 'complete_y', NULL, '2*M + 3', 'Every primitive triple with y up to this is stored. NULL unless major_from is 1.'),
('coverage', 'complete_z', NULL, 'floor((2 + sqrt(8))*(M + 1))', 'Every primitive triple with z up to this is stored. NULL unless major_from is 1.'),
('coverage', 'complete_perimeter', NULL, 'floor((6 + sqrt(32))*(M + 1))', 'Every primitive triple with x + y + z up to this is stored. NULL unless major_from is 1.'),
('appendix1', 'N.n', 'N.n', NULL, 'The address, as text. The columns t, l, x, y and z are as in triples.'),
('appendix1', 'S', 'S', '2*N', 'Side of the generating square, on the first row of its N only.'),
('gnomons', 'x_first_term', NULL, '2*y + 1', 'First of the consecutive odd numbers that sum to x^2.'),
('gnomons', 'x_last_term', NULL, '2*z - 1', 'Last of the consecutive odd numbers that sum to x^2.'),
('gnomons', 'x_length', 'T1', 'l^2', 'How many consecutive odd numbers sum to x^2.'),
('gnomons', 'y_first_term', NULL, '2*x + 1', 'First of the consecutive odd numbers that sum to y^2.'),
('gnomons', 'y_last_term', NULL, '2*z - 1', 'Last of the consecutive odd numbers that sum to y^2.'),
('gnomons', 'y_length', 'T2', '2*t^2', 'How many consecutive odd numbers sum to y^2.'),
('gnomons', 'overlap', NULL, 'min(T1, T2)', 'How many last terms the two progressions share.');

CREATE TRIGGER triples_guard_insert BEFORE INSERT ON triples
BEGIN SELECT RAISE(ABORT, 'triples is read-only: add rows with plimpton build, or use a table of your own'); END;

CREATE TRIGGER triples_guard_update BEFORE UPDATE ON triples
BEGIN SELECT RAISE(ABORT, 'triples is read-only: keep your changes in a table of your own'); END;

CREATE TRIGGER triples_guard_delete BEFORE DELETE ON triples
BEGIN SELECT RAISE(ABORT, 'triples is read-only: for a smaller range use plimpton build --replace'); END;

CREATE TRIGGER coverage_guard_insert BEFORE INSERT ON coverage
BEGIN SELECT RAISE(ABORT, 'coverage is read-only: plimpton build keeps it true'); END;

CREATE TRIGGER coverage_guard_update BEFORE UPDATE ON coverage
BEGIN SELECT RAISE(ABORT, 'coverage is read-only: plimpton build keeps it true'); END;

CREATE TRIGGER coverage_guard_delete BEFORE DELETE ON coverage
BEGIN SELECT RAISE(ABORT, 'coverage is read-only: plimpton build keeps it true'); END;
