// The text columns of the TPC-H specification, clauses 4.2.2 and 4.2.3.
import { text } from '../data/columns.mjs';
import { permutation, uniform } from '../data/random.mjs';
import { pseudoText } from './grammar.mjs';
import { COLOURS } from './vocabulary.mjs';

// The specification cuts comments from 300 MB of text. A tenth of that keeps them nearly as distinct.
const POOL_LENGTH = 30e6;
const ALPHABET = '0123456789abcdefghijklmnopqrstuvwxyz ABCDEFGHIJKLMNOPQRSTUVWXYZ,';
let pool = '';

function excerpts(seed, shortest, longest) {
  pool ||= pseudoText(POOL_LENGTH);
  return { start: uniform(seed, 0, POOL_LENGTH - longest), length: uniform(`${seed} length`, shortest, longest) };
}

/** @param {string} seed @param {number} shortest @param {number} longest */
export function comment(seed, shortest, longest) {
  const { start, length } = excerpts(seed, shortest, longest);
  return text((row, out) => {
    const from = start(row);
    out.append(pool, from, from + length(row));
  });
}

/** Five suppliers in 10,000 have complaints, and five are recommended. @param {number} suppliers */
export function supplierComment(suppliers) {
  const { start, length } = excerpts('s_comment', 25, 100);
  const rank = permutation('verdicts', suppliers);
  const each = Math.round(suppliers / 2000);
  return text((row, out) => {
    const [from, to] = [start(row), start(row) + length(row)];
    if (rank[row] >= 2 * each) return out.append(pool, from, to);
    const third = Math.floor((to - from - 19) / 3);
    out.append(pool, from, from + third).append('Customer ');
    out.append(pool, from + third, from + 2 * third).append(rank[row] < each ? 'Complaints' : 'Recommends');
    return out.append(pool, from + 2 * third + 19, to);
  });
}

/** @param {string} seed */
export function address(seed) {
  const length = uniform(`${seed} length`, 10, 40);
  const letter = uniform(seed, 0, ALPHABET.length - 1);
  return text((row, out) => {
    for (let index = length(row); index > 0; index--) out.append(ALPHABET[letter(row * 40 + index)]);
  });
}

/** @param {string} seed @param {(row: number) => number} nation */
export function phone(seed, nation) {
  const [three, four] = [uniform(seed, 100, 999), uniform(`${seed} line`, 1000, 9999)];
  return text((row, out) => out.append(`${nation(row) + 10}-${three(2 * row)}-${three(2 * row + 1)}-${four(row)}`));
}

/** @param {string} prefix @param {(row: number) => number} number */
export const numbered = (prefix, number) => text((row, out) => out.append(prefix).digits(number(row), 9));

/** Five different colours. */
export function partName() {
  const colour = uniform('p_name', 0, COLOURS.length - 1);
  return text((row, out) => {
    const chosen = new Set();
    for (let draw = row * 16; chosen.size < 5; draw++) chosen.add(COLOURS[colour(draw)]);
    out.append([...chosen].join(' '));
  });
}
