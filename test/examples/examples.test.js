import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const folder = new URL('../../examples/', import.meta.url);

const PRINTS = {
  'aggregate-function.mjs': [/\| b +\| 3\.0 +\|/, /\| a +\| 2 +\| 4\.0 +\|/],
  'file-format.mjs': [/\| GET +\| 2 \|/],
  'flights.mjs': [/Read 3,000,000 flights/, /\| origin \| destination \| flights \|/, /then [\d.]+ ms/, /for \(let /],
  'optimizer-rule.mjs': [/\| buy milk \|\n\| call Ada \|/, /after hide_archived/],
  'scalar-function.mjs': [/\| docs\.example\.com \|/],
  'table-function.mjs': [/\| be +\| 2 +\| 2 +\|/],
  'table-provider.mjs': [/Fetching sensor of 2 rows from 0/, /\| 500000011 \| 2\.75 +\|/],
  'window-function.mjs': [/\| 3 +\| 27\.5 +\|/],
};

describe('the examples', () => {
  for (const name of readdirSync(folder).filter((file) => file.endsWith('.mjs'))) {
    it(`${name} prints its answers`, () => {
      const output = execFileSync(process.execPath, [fileURLToPath(new URL(name, folder))], { encoding: 'utf8' });
      for (const pattern of PRINTS[name]) assert.match(output, pattern);
    });
  }
});
