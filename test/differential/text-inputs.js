// JSON, dates as text and templates: the inputs of functions whose behaviour lies in a little language of their own.

import fc from 'fast-check';

const KEYS = ['"a"', '"b"', '"ab"', '"é"', '"\\u0061"', '"a b"', '"q\\""', '"0"', '""'];
const space = fc.constantFrom('', '', '', ' ', '\n\t');
const joined = (...parts) => fc.tuple(...parts).map((pieces) => pieces.join(''));
const several = (part, separator, maxLength = 4) => fc.array(part, { maxLength }).map((parts) => parts.join(separator));
const literally = fc.constant;

const characters = fc.constantFrom(
  'x',
  ' ',
  'é',
  '😀',
  '\\n',
  '\\"',
  '\\\\',
  '\\/',
  '\\u001f',
  '\\ud83d\\ude00',
  '}',
  ',',
);
const number = fc.oneof(
  fc.integer({ min: -20, max: 20 }).map(String),
  fc.bigInt({ min: -(2n ** 65n), max: 2n ** 65n }).map(String),
  joined(
    fc.integer({ min: -99, max: 99 }),
    fc.constantFrom('.0', '.5', '.050', '.0000001', ''),
    fc.constantFrom('', '', 'e2', 'E-7', 'e+21'),
  ),
  fc.constantFrom('-0', '-0.0', '18446744073709551615', '-9223372036854775808', 'NaN', '-Infinity'),
);

const { value } = fc.letrec((tie) => ({
  value: joined(
    space,
    fc.oneof(
      { maxDepth: 3, depthSize: 'large' },
      fc.oneof(
        number,
        fc.constantFrom('true', 'false', 'null'),
        joined(literally('"'), several(characters, '', 9), literally('"')),
      ),
      joined(literally('['), several(tie('value'), ','), literally(']')),
      {
        weight: 2,
        arbitrary: joined(
          literally('{'),
          several(joined(space, fc.constantFrom(...KEYS), space, literally(':'), tie('value')), ','),
          literally('}'),
        ),
      },
    ),
    space,
  ),
}));

/** Sometimes with one character taken out, put in or changed. */
export const damaged = (text, stray) =>
  fc.tuple(text, fc.nat(), fc.constantFrom('', ...stray), fc.nat(5)).map(([whole, place, added, removed]) => {
    const letters = [...whole];
    if (removed < 2) letters.splice(place % (letters.length + 1), removed, added);
    return letters.join('');
  });

export const jsonText = value;

export const jsonPath = fc.oneof(
  fc.constantFrom('a', 'b', 'é', 'a b', 'q"', '0', '/a/0', '/0/b', '/'),
  joined(literally('$'), several(fc.constantFrom('.a', '.b', '."a b"', '.é', '[0]', '[1]', '[#-1]', '[-2]'), '', 3)),
);

export const timestampText = fc
  .tuple(
    fc.date({ min: new Date('1900-01-01'), max: new Date('2200-01-01'), noInvalidDate: true }),
    fc.constantFrom('', '001', '999'),
  )
  .map(([date, micros]) => date.toISOString().replace('T', ' ').replace('Z', micros));

const specifiers = (letters) => fc.constantFrom(...letters.split(' ').map((letter) => `%${letter}`));
const between = fc.constantFrom('-', '/', ' ', ':', ', ', 'é');

export const writtenFormat = joined(
  specifiers('Y c'),
  several(
    joined(between, specifiers('a A w u d -d b B m -m y -y Y G V H -H I -I p M -M S -S f g j -j U W x X %')),
    '',
    6,
  ),
);

export const readFormat = joined(
  fc.constantFrom(
    '%Y-%m-%d',
    '%-m/%-d/%y',
    '%d %b %Y',
    '%A, %B %-d %Y',
    '%Y%m%d',
    '%Y %j',
    '%G-W%V-%u',
    '%Y %W %w',
    '%Y %U %w',
    '%m',
  ),
  fc.constantFrom('', ' %H:%M', 'T%H:%M:%S.%f', ' %-I:%M %p', ' %H%M%S.%g'),
);

const width = fc.constantFrom('', '3', '12');
export const printfOf = (styles, precisions) =>
  joined(
    literally('%'),
    fc.constantFrom('', '-', '+', '0', ' '),
    width,
    fc.constantFrom(...precisions),
    fc.constantFrom(...styles),
  );
export const formatOf = (styles, precisions) =>
  joined(
    literally('{:'),
    fc.constantFrom('', '<', '*^', '>', '+', '0'),
    fc.constantFrom('3', '12'),
    fc.constantFrom(...precisions),
    fc.constantFrom(...styles),
    literally('}'),
  );
