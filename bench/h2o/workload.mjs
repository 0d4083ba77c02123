// Group-bys and joins in the manner of the H2O db-benchmark.
import { float64, int32, text } from '../data/columns.mjs';
import { dataset } from '../data/dataset.mjs';
import { permutation, uniform } from '../data/random.mjs';

const label = (number, width) => text((row, out) => out.append('id').digits(number(row), width));

function measurement(seed) {
  const millionths = uniform(seed, 0, 1e8);
  return float64((row) => millionths(row) / 1e6);
}

function groupTables(rows) {
  const [few, many] = [100, Math.ceil(rows / 100)];
  const columns = {
    id1: label(uniform('id1', 1, few), 3),
    id2: label(uniform('id2', 1, few), 3),
    id3: label(uniform('id3', 1, many), 10),
    id4: int32(uniform('id4', 1, few)),
    id5: int32(uniform('id5', 1, few)),
    id6: int32(uniform('id6', 1, many)),
    v1: int32(uniform('v1', 1, 5)),
    v2: int32(uniform('v2', 1, 15)),
    v3: measurement('v3'),
  };
  return { x: { rowCount: rows, columns } };
}

function joinTables(rows) {
  const [small, medium] = [Math.max(10, Math.round(rows / 1e6)), Math.max(10, Math.round(rows / 1e3))];
  // Unique keys in a random order. The right sides are shifted, so that a tenth of each side has no match.
  const unique = (seed, count, shift = Math.floor(count / 10)) => {
    const order = permutation(seed, count);
    return (row) => order[row] + 1 + shift;
  };
  const [leftKey, mediumKey] = [uniform('left id2', 1, medium), unique('medium', medium)];
  const left = {
    id1: int32(uniform('left id1', 1, small)),
    id2: int32(leftKey),
    id3: int32(unique('left id3', rows, 0)),
    id5: label(leftKey, 7),
    v1: measurement('left v1'),
  };
  const right = (rowCount, keys) => ({ rowCount, columns: { ...keys, v2: measurement(`right ${rowCount}`) } });
  return {
    facts: { rowCount: rows, columns: left },
    small: right(small, { id1: int32(unique('small', small)) }),
    medium: right(medium, { id2: int32(mediumKey), id5: label(mediumKey, 7) }),
    big: right(rows, { id3: int32(unique('big', rows)) }),
  };
}

const GROUP_BYS = {
  'sum by string': 'SELECT id1, sum(v1) AS v1 FROM x GROUP BY id1',
  'sum by two strings': 'SELECT id1, id2, sum(v1) AS v1 FROM x GROUP BY id1, id2',
  'sum and mean by many strings': 'SELECT id3, sum(v1) AS v1, avg(v3) AS v3 FROM x GROUP BY id3',
  'means by integer': 'SELECT id4, avg(v1) AS v1, avg(v2) AS v2, avg(v3) AS v3 FROM x GROUP BY id4',
  'sums by many integers': 'SELECT id6, sum(v1) AS v1, sum(v2) AS v2, sum(v3) AS v3 FROM x GROUP BY id6',
  'median and deviation': 'SELECT id4, id5, median(v3) AS middle, stddev(v3) AS deviation FROM x GROUP BY id4, id5',
  'range by many strings': 'SELECT id3, max(v1) - min(v2) AS spread FROM x GROUP BY id3',
  'top two per group': `SELECT id6, v3
    FROM (SELECT id6, v3, row_number() OVER (PARTITION BY id6 ORDER BY v3 DESC) AS place FROM x) AS ranked
    WHERE place <= 2`,
  // The engines disagree on the correlation of a constant (NULL or NaN), which only tiny tables have.
  correlation: `SELECT id2, id4, power(corr(v1, v2), 2) AS r2 FROM x
    GROUP BY id2, id4 HAVING min(v1) < max(v1) AND min(v2) < max(v2)`,
  'group by six keys': `SELECT id1, id2, id3, id4, id5, id6, sum(v3) AS v3, count(*) AS n FROM x
    GROUP BY id1, id2, id3, id4, id5, id6`,
};

const join = (type, right, key) =>
  `SELECT x.id3, x.id2, v1, v2 FROM facts AS x ${type} JOIN ${right} ON x.${key} = ${right}.${key}`;

const JOINS = {
  'join small': join('INNER', 'small', 'id1'),
  'join medium': join('INNER', 'medium', 'id2'),
  'left join medium': join('LEFT', 'medium', 'id2'),
  'join medium on string': join('INNER', 'medium', 'id5'),
  'join big': join('INNER', 'big', 'id3'),
};

/** @type {import('../harness/measure.mjs').Query[]} */
export const h2oQueries = Object.entries({ ...GROUP_BYS, ...JOINS }).map(([name, sql], index) => ({
  number: index + 1,
  name,
  sql,
}));

/** @param {number} rows */
export const h2oData = (rows) => dataset(`h2o-${rows}`, () => ({ ...groupTables(rows), ...joinTables(rows) }));
