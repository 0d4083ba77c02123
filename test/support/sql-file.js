import assert from 'node:assert/strict';

/** The statements of a file, each with its line and the rows or the error that it must give. */
export function parseSqlFile(text) {
  const statements = [];
  let pending = [];
  for (const [index, line] of text.split('\n').entries()) {
    if (line.startsWith('-->')) statements.at(-1).rows.push(line.slice(4).trimEnd());
    else if (line.startsWith('--!')) statements.at(-1).error = line.slice(4).trim();
    else if (pending.length > 0 || !/^\s*(--|$)/.test(line)) {
      pending.push(line);
      if (!line.trimEnd().endsWith(';')) continue;
      statements.push({ sql: pending.join('\n'), line: index + 2 - pending.length, rows: [] });
      pending = [];
    }
  }
  assert.deepEqual(pending, [], 'the last statement has no semicolon');
  return statements;
}
