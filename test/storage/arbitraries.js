import fc from 'fast-check';

const exact = (value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value);

/** Integers of every magnitude, with the edges of each width among them. */
function integers(min, max) {
  const edges = [7n, 15n, 31n, 32n, 53n, 63n].flatMap((bits) => [
    2n ** bits,
    2n ** bits - 1n,
    -(2n ** bits),
    -(2n ** bits) - 1n,
  ]);
  const small = fc.bigInt({ min: min < 0n ? -3n : 0n, max: 3n });
  return fc
    .oneof(
      small,
      fc.constantFrom(min, max, ...edges.filter((edge) => edge >= min && edge <= max)),
      fc.bigInt({ min, max }),
    )
    .map(exact);
}

const signed = (bits) => integers(-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n);
const int = (bits, isSigned) => ({ kind: 'int', bits, signed: isSigned });
const UNITS = ['second', 'millisecond', 'microsecond', 'nanosecond'];

const FLAT_TYPES = [
  { kind: 'null' },
  { kind: 'boolean' },
  ...[8, 16, 32, 64].flatMap((bits) => [int(bits, true), int(bits, false)]),
  ...[16, 32, 64].map((bits) => ({ kind: 'float', bits })),
  ...Object.entries({ 32: 9, 64: 18, 128: 38, 256: 76 }).map(([bits, precision]) => ({
    kind: 'decimal',
    bits: Number(bits),
    precision,
    scale: 2,
  })),
  ...['plain', 'large', 'view'].flatMap((layout) => [
    { kind: 'string', layout },
    { kind: 'binary', layout },
  ]),
  { kind: 'binary', layout: 'fixed', size: 3 },
  ...[32, 64].map((bits) => ({ kind: 'date', bits })),
  ...UNITS.flatMap((unit) => [
    { kind: 'time', unit },
    { kind: 'duration', unit },
    { kind: 'timestamp', unit, zone: 'UTC' },
  ]),
  ...['yearMonth', 'dayTime', 'monthDayNano'].map((unit) => ({ kind: 'interval', unit })),
  { kind: 'string', layout: 'plain', dictionary: int(16, false) },
  { kind: 'string', layout: 'view', dictionary: int(64, true) },
  { ...int(64, true), dictionary: int(32, true) },
];

const fieldsOf = (types) => types.map((type, index) => ({ name: `f${index}`, type }));

export const { types } = fc.letrec((tie) => ({
  types: fc.oneof(
    { maxDepth: 2 },
    { weight: 12, arbitrary: fc.constantFrom(...FLAT_TYPES) },
    fc.record(
      { kind: fc.constant('list'), layout: fc.constantFrom('plain', 'large'), element: tie('types') },
      { noNullPrototype: true },
    ),
    tie('types').map((element) => ({ kind: 'list', layout: 'fixed', element, size: 2 })),
    tie('types').map((value) => ({ kind: 'map', key: int(32, true), value })),
    fc.array(tie('types'), { minLength: 1, maxLength: 3 }).map((list) => ({ kind: 'struct', fields: fieldsOf(list) })),
    fc.constant({ kind: 'union', fields: fieldsOf([int(64, true), { kind: 'string', layout: 'plain' }]) }),
  ),
}));

function present(type) {
  switch (type.kind) {
    case 'null':
      return fc.constant(null);
    case 'boolean':
      return fc.boolean();
    case 'int':
      return type.signed ? signed(type.bits) : integers(0n, 2n ** BigInt(type.bits) - 1n);
    case 'float':
      if (type.bits === 16) return fc.constantFrom(0, -0, 1.5, -65504, 2 ** -24, 2 ** -14, Infinity, Number.NaN);
      return type.bits === 32 ? fc.float() : fc.double();
    case 'string':
      return fc.oneof(
        fc.constantFrom('', 'a', 'b', '\0', '\uffff', '😀'),
        fc.string({ unit: 'binary', maxLength: 9 }),
        fc.string({ maxLength: 30 }),
      );
    case 'binary':
      return fc.uint8Array({ minLength: type.size ?? 0, maxLength: type.size ?? 20, size: 'max' });
    case 'time':
      return fc.nat(86399);
    case 'interval':
      return fc.tuple(signed(32), signed(32), signed(64)).map(([months, days, nanos]) => ({
        months: type.unit === 'dayTime' ? 0 : months,
        days: type.unit === 'yearMonth' ? 0 : days,
        nanos: { yearMonth: 0, dayTime: months * 1e6, monthDayNano: nanos }[type.unit],
      }));
    case 'list':
      return fc.array(values(type.element), { minLength: type.size ?? 0, maxLength: type.size ?? 3 });
    case 'map':
      return fc.array(fc.tuple(present(type.key), values(type.value)), { maxLength: 3 });
    case 'struct':
      return fc.tuple(...type.fields.map((field) => values(field.type)));
    case 'union':
      return fc.oneof(...type.fields.map((field, member) => fc.tuple(fc.constant(member), present(field.type))));
    default:
      return signed(type.bits ?? 64);
  }
}

/** Values of a type, in the form that the engine holds them. */
export const values = (type) => fc.option(present(type), { freq: 5 });

/** A type, and some runs of its values. */
export const columns = types.chain((type) =>
  fc.tuple(
    fc.constant(type),
    fc.array(fc.array(fc.oneof(values(type), present(type)), { maxLength: 12 }), { minLength: 1, maxLength: 3 }),
  ),
);
