import assert from 'node:assert/strict';
import fc from 'fast-check';
import { RE2JS } from 're2js';
import { linearRegex, runtime } from '../../../dist/internals.js';

const { compileLike, compileRegex, planRegex, regexCount } = runtime;
const RUNS = { numRuns: Number(process.env.SINTER_PROPERTY_RUNS ?? 500), seed: 7 };
const textOf = (characters, maxLength) =>
  fc.array(fc.constantFrom(...characters), { maxLength, size: 'max' }).map((parts) => parts.join(''));

describe('LIKE', () => {
  it('agrees with the regular expression that it stands for', () => {
    const check = (text, pattern) => {
      const source = pattern.replaceAll('%', '.*').replaceAll('_', '.');
      assert.equal(compileLike(pattern, '\\')(text), new RegExp(`^${source}$`, 'su').test(text));
    };
    fc.assert(fc.property(textOf(['a', 'b', '😀'], 6), textOf(['a', '😀', '%', '%', '_'], 6), check), RUNS);
  });

  it('finds a long segment with wildcards', () => {
    const matches = compileLike(`%${'a_'.repeat(50)}b%`, '\\');
    assert.equal(matches(`aa${'a😀'.repeat(60)}b.`), true);
    assert.equal(matches(`${'a😀'.repeat(49)}b${'a'.repeat(200)}`), false);
  });

  it('does not try the ways to place many %', () => {
    assert.equal(compileLike(`${'%a'.repeat(200)}%b`, '\\')('a'.repeat(100_000)), false);
  });
});

describe('Regular expressions', () => {
  const { pattern } = fc.letrec((tie) => ({
    pattern: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('a', 'b', '.', '[^a]', '[a😀]', '^', '$', '(?m:$)', '(?i:A)', ''),
      fc.tuple(tie('pattern'), tie('pattern')).map(([a, b]) => a + b),
      fc.tuple(tie('pattern'), tie('pattern')).map(([a, b]) => `(${a}|${b})`),
      fc
        .tuple(fc.constantFrom('(', '(?:'), tie('pattern'), fc.constantFrom('*', '+', '?', '*?', '{2}', '{1,2}?'))
        .map(([open, body, count]) => `${open}${body})${count}`),
    ),
  }));

  const engines = {
    'the engine that is chosen for the text': (source) => compileRegex(source, ''),
    'the linear matcher alone': (source) => linearRegex(planRegex(source, '')),
  };
  for (const [engine, compile] of Object.entries(engines))
    it(`find what RE2 finds, with ${engine}`, () => {
      const check = (source, text) => {
        const matcher = RE2JS.compile(source).matcher(text);
        const regex = compile(source);
        const expected = matcher.find()
          ? [matcher.start(), ...regex.names.map((_, group) => matcher.group(group))]
          : null;
        const match = regex.find(text, 0);
        assert.deepEqual(match && [match.index, ...Array.from(match, (group) => group ?? null)], expected);
        assert.equal(regex.test(text), expected !== null);
      };
      fc.assert(fc.property(pattern, textOf(['a', 'a', 'b', '😀', '\n'], 8), check), RUNS);
    });

  it('finish on patterns that would backtrack for ever', () => {
    for (const source of ['(a+)+b', '(a|aa)+b', '(.*)*b', 'a*a*a*a*a*a*b', `${'a?'.repeat(40)}a{40}b`]) {
      assert.equal(compileRegex(source, '').test('a'.repeat(20_000)), false);
    }
  });

  it("leave to JavaScript's engine only what it does in linear time", () => {
    assert.equal(planRegex('^https?://(?:www\\.)?([^/]+)/.*$', '').nativeLength, Infinity);
    assert.equal(planRegex('\\d{4}-\\d{2}', '').nativeLength, Infinity);
    assert.ok(planRegex('a.*b', '').nativeLength < 10_000);
    assert.ok(planRegex('(a+)+b', '').nativeLength < 16);
  });

  it('mean the same by a class in both engines', () => {
    const sample = 'aZé9٣_ж 😀-';
    for (const [set, count] of [
      ['\\w', 7],
      ['\\d', 2],
      ['\\W', 3],
      ['[\\p{L}--[a-z]]', 3],
      ['[\\w&&[:ascii:]]', 4],
      ['\\p{cyrillic}', 1],
      ['(?i)[É]', 1],
      ['(?-u)\\w', 4],
      ['[--a]', 2],
      ['[]-a]', 2],
      ['[^--a]', 8],
      ['[---Z]', 2],
      ['[&&a]', 0],
      ['[Z-[]', 1],
      ['(?x:[ ^ 0 - z ])', 6],
      ['\\p{Punct}', 2],
      ['\\p{digit}', 2],
      ['\\p{Is_Latin}', 3],
      ['\\p{white space}', 1],
      ['\\p{SCRIPT=cyrl}', 1],
      ['\\p{generalcategory:uppercaseletter}', 1],
      ['\\p{ahex}', 2],
      ['\\p{oldsoutharabian}', 0],
    ]) {
      // The second branch never matches, but is enough to rule out backtracking.
      for (const source of [set, `${set}|(?:#*)*#`])
        assert.equal(regexCount(compileRegex(source, ''), sample, 1), count, source);
    }
  });

  it('fold only ASCII letters without Unicode', () => {
    assert.equal(regexCount(compileRegex('(?i-u)[ks]', ''), 'kKsS\u212a\u017f', 1), 4);
    assert.equal(regexCount(compileRegex('(?i)[ks]', ''), 'kKsS\u212a\u017f', 1), 6);
  });

  it('know the word boundaries of all scripts in a long text', () => {
    assert.equal(regexCount(compileRegex('\\b\\w+\\b', ''), 'été là '.repeat(1000), 1), 2000);
  });
});
