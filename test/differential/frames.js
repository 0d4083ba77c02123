import { col } from 'sinter-sql';

const JOIN_TYPES = { JOIN: 'inner', 'LEFT JOIN': 'left', 'RIGHT JOIN': 'right', 'FULL JOIN': 'full' };

const SET_METHODS = {
  'UNION ALL': 'union',
  UNION: 'unionDistinct',
  INTERSECT: 'intersectDistinct',
  EXCEPT: 'exceptDistinct',
  'INTERSECT ALL': 'intersect',
  'EXCEPT ALL': 'except',
};

/** A recipe that needs other recipes, and is missing if one of them is. `parse` reads an expression. */
function recipe(inputs, build) {
  if (inputs.includes(undefined)) return undefined;
  return async (session) => {
    const frames = await Promise.all(inputs.map((input) => input(session)));
    return build(...frames, (sql) => frames[0].parseSqlExpr(session.spell(sql)));
  };
}

const named = (items, parse) => items.map(({ sql, name }) => parse(sql).alias(name));

/** Recipes that build each step of a generated query through the DataFrame API. */
export const Frames = {
  table:
    (name) =>
    async ({ context }) =>
      context.table(name),
  sql: (text) => (/\bw\d/.test(text) ? undefined : ({ context, spell }) => context.sql(spell(text))),
  aliased: (input, alias) => recipe([input], (frame) => frame.alias(alias)),
  filtered: (input, conditions) =>
    recipe([input], (frame, parse) => conditions.reduce((rows, condition) => rows.filter(parse(condition)), frame)),
  joined: (left, right, type, conditions) =>
    left &&
    right &&
    (async (session) => {
      const [a, b] = [await left(session), await right(session)];
      const product = a.crossJoin(b);
      const parsed = conditions.map((condition) => product.parseSqlExpr(session.spell(condition)));
      return parsed.length === 0 ? product : a.joinOn(b, JOIN_TYPES[type], parsed);
    }),
  selected: (input, items, distinct) =>
    recipe([input], (frame, parse) => {
      const selected = frame.select(named(items, parse));
      return distinct ? selected.distinct() : selected;
    }),
  grouped: (input, keys, aggregates) =>
    recipe([input], (frame, parse) => frame.aggregate(named(keys, parse), named(aggregates, parse))),
  combined: (left, right, operation) => recipe([left, right], (a, b) => a[SET_METHODS[operation]](b)),
  sorted: (input, keys, fetch, skip) =>
    recipe([input], (frame) => {
      const sorted = frame.sort(keys.map(({ name, ascending, nullsFirst }) => col(name).sort(ascending, nullsFirst)));
      return fetch === undefined ? sorted : sorted.limit(fetch, skip);
    }),
};
