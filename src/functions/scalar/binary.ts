import { type Helper, js } from '../../../codegen/code/code.js';
import { digestNamed, md5Of, sha224Of, sha256Of, sha384Of, sha512Of } from '../../runtime/scalar/digest.js';
import { checkEncoding, decodeBytes, encodeBytes } from '../../runtime/scalar/encoding.js';
import { bytesAsHex } from '../../runtime/scalar/value-text.js';
import { BINARY, type SqlType, UTF8, UTF8_VIEW } from '../../types/sql-type.js';
import { type ScalarFunction, scalar } from '../definition.js';
import { bytes, signature, text } from '../signature.js';

/** The result is large if the input is, and a format that is a literal is checked at once. */
function resolveCoding(kind: 'string' | 'binary'): ScalarFunction['resolve'] {
  return (args) => {
    const input = args[0]?.type;
    const large = input && 'layout' in input && input.layout === 'large';
    const returns: SqlType = large ? { kind, layout: 'large' } : kind === 'string' ? UTF8 : BINARY;
    const resolution = signature({ args: [bytes, text], returns })(args);
    if (resolution && args[1].constant !== undefined) checkEncoding(args[1].constant as string | null);
    return resolution;
  };
}

export const encodingFunctions: readonly ScalarFunction[] = [
  scalar({
    name: 'decode',
    summary: 'The bytes that text in `hex`, `base64` or `base64pad` stands for.',
    example: { sql: "decode('aGk', 'base64')", result: '6869' },
    parameters: ['expression', 'format'],
    resolve: resolveCoding('binary'),
    compile: ([value, format]) => js`${decodeBytes}(${value}, ${format})`,
  }),
  scalar({
    name: 'encode',
    summary: 'Bytes as text in `hex`, `base64` (without padding) or `base64pad`.',
    example: { sql: "encode('hi', 'base64pad')", result: 'aGk=' },
    parameters: ['expression', 'format'],
    resolve: resolveCoding('string'),
    compile: ([value, format]) => js`${encodeBytes}(${value}, ${format})`,
  }),
];

function sha(bits: number, helper: Helper, start: string): ScalarFunction {
  return scalar({
    name: `sha${bits}`,
    summary: `The SHA-${bits} digest of a string or a binary.`,
    example: { sql: `left(encode(sha${bits}('abc'), 'hex'), 16)`, result: start },
    parameters: ['expression'],
    infallible: true,
    resolve: signature({ args: [bytes], returns: BINARY }),
    compile: ([value]) => js`${helper}(${value})`,
  });
}

export const hashingFunctions: readonly ScalarFunction[] = [
  scalar({
    name: 'digest',
    summary: 'The digest by `md5`, `sha224`, `sha256`, `sha384`, `sha512`, `blake2s`, `blake2b` or `blake3`.',
    example: { sql: "digest('abc', 'md5')", result: '900150983cd24fb0d6963f7d28e17f72' },
    parameters: ['expression', 'algorithm'],
    resolve: signature({ args: [bytes, text], returns: BINARY }),
    compile([value, algorithm], { args: [, { constant }] }) {
      return js`${typeof constant === 'string' ? digestNamed(constant) : js`${digestNamed}(${algorithm})`}(${value})`;
    },
  }),
  scalar({
    name: 'md5',
    summary: 'The MD5 digest of a string or a binary, as hexadecimal text.',
    example: { sql: "md5('abc')", result: '900150983cd24fb0d6963f7d28e17f72' },
    spark: 'md5($1)',
    parameters: ['expression'],
    infallible: true,
    resolve: signature({ args: [bytes], returns: UTF8_VIEW }),
    compile: ([value]) => js`${bytesAsHex}(${md5Of}(${value}))`,
  }),
  sha(224, sha224Of, '23097d223405d822'),
  sha(256, sha256Of, 'ba7816bf8f01cfea'),
  sha(384, sha384Of, 'cb00753f45a35e8b'),
  sha(512, sha512Of, 'ddaf35a193617aba'),
];
