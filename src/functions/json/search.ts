import { type Code, type Helper, js } from '../../../codegen/code/code.js';
import type { Computed, Site } from '../../../codegen/values/operand.js';
import { rangeArguments } from '../../../codegen/values/text.js';
import { jsonDocument, readJsonBytes, readJsonText } from '../../runtime/json/document.js';
import {
  findJson,
  jsonAt,
  jsonAtEach,
  jsonAtIndex,
  jsonElement,
  jsonKeys,
  jsonLength,
  parseJsonPath,
  parseSingleJsonPath,
} from '../../runtime/json/path.js';
import { jsonSource, jsonText, jsonType, writeJson } from '../../runtime/json/values.js';
import { BOOLEAN, INT64, listType, type SqlType, UTF8 } from '../../types/sql-type.js';
import { type ByteCall, type ByteResult, type Call, type ScalarFunction, scalar } from '../definition.js';
import { compiledPattern, fixedText, textOrUtf8 } from '../scalar/text-arguments.js';
import { type Accepts, integer, signature, text } from '../signature.js';

/** The document of a text. All calls share one, so nothing may come between reading it and searching it. */
export const documentCode = (json: Code, site: Site): Code =>
  js`${readJsonText}(${site.hoist('json', js`${jsonDocument}()`)}, ${json})`;

/** The document of the first argument, which all calls on that text share. */
export function byteDocument(call: ByteCall): Code {
  const range = rangeArguments(call.bytes(0));
  return call.shared(`json ${range.text}`, js`${jsonDocument}()`, (state) => js`${readJsonBytes}(${state}, ${range})`);
}

function searchCode(document: Code, read: Helper, call: Call): Code {
  const path = call.args[1];
  if (path?.type.kind === 'int') return js`${jsonAtIndex}(${document}, Number(${path.code}), ${read})`;
  return js`${call.detail ? jsonAtEach : jsonAt}(${document}, ${stepsCode(call)}, ${read})`;
}

const stepsCode = (call: Call): Code =>
  compiledPattern(
    call.detail ? parseJsonPath : parseSingleJsonPath,
    call.args[1] ?? fixedText(''),
    fixedText(''),
    call,
  );

function searchBytes(read: Helper, call: ByteCall): Computed | ByteResult {
  const document = byteDocument(call);
  const isText = (read === jsonText || read === jsonSource) && !call.detail;
  if (!isText) return { code: searchCode(document, read, call) };
  const [path, bytes] = [call.args[1], call.scratch()];
  const node =
    path.type.kind === 'int'
      ? js`${jsonElement}(${document}, ${findJson}(${document}, ${call.hoist('path', js`[]`)}), Number(${path.code}))`
      : js`${findJson}(${document}, ${stepsCode(call)})`;
  const length = call.name('length', js`${writeJson}(${document}, ${node}, ${read === jsonSource}, ${bytes})`);
  return {
    text: { bytes, start: js`0`, end: call.name('to', js`Math.max(${length}, 0)`) },
    isNull: js`(${length} < 0)`,
  };
}

export const hasWildcard = (path: unknown): boolean =>
  typeof path === 'string' && parseJsonPath(path).some(({ every }) => every);

/** A parameter is left without a type, so that its value decides. */
const keyOrIndex: Accepts = (type) => (type.kind === 'null' ? type : (text(type) ?? integer(type)));

type Description = Pick<ScalarFunction, 'name' | 'aliases' | 'summary' | 'example'>;

/** A function of the value at a path. `detail` is true if the path has a wildcard, which makes the result a list. */
function search(description: Description, read: Helper, returns: SqlType, needsPath: boolean): ScalarFunction {
  const resolve = signature({
    args: needsPath ? [textOrUtf8, keyOrIndex] : [textOrUtf8],
    optional: needsPath ? [] : [keyOrIndex],
    returns,
  });
  return scalar({
    ...description,
    parameters: ['json', needsPath ? 'path' : 'path?'],
    nulls: 'partial',
    resolve(args) {
      const resolution = resolve(args);
      return resolution && hasWildcard(args[1]?.constant)
        ? { ...resolution, returns: listType(returns), detail: true }
        : resolution;
    },
    compile: ([json], call) => searchCode(documentCode(json, call), read, call),
    onBytes: (call) => searchBytes(read, call),
  });
}

export const jsonExtract = search(
  {
    name: 'json_extract',
    summary: 'The value at a key, an index or a path, as JSON. Also written `json -> path`.',
    example: { sql: `json_extract('{"a": ["x"]}', '$.a[0]')`, result: '"x"' },
  },
  jsonSource,
  UTF8,
  true,
);

export const jsonExtractString = search(
  {
    name: 'json_extract_string',
    summary: 'The same, but a string has no quotes and `null` is NULL. Also written `json ->> path`.',
    example: { sql: `json_extract_string('{"a": "x"}', 'a')`, result: 'x' },
  },
  jsonText,
  UTF8,
  true,
);

export const jsonSearches: readonly ScalarFunction[] = [
  jsonExtract,
  jsonExtractString,
  search(
    {
      name: 'json_array_length',
      summary: 'The number of elements of an array. It is 0 for any other value.',
      example: { sql: "json_array_length('[1, 2]')", result: '2' },
    },
    jsonLength,
    INT64,
    false,
  ),
  search(
    {
      name: 'json_keys',
      summary: 'The keys of an object. Any other value has none.',
      example: { sql: `json_keys('{"a": 1}')`, result: '[a]' },
    },
    jsonKeys,
    listType(UTF8),
    false,
  ),
  search(
    {
      name: 'json_type',
      summary: 'OBJECT, ARRAY, VARCHAR, BOOLEAN, NULL, UBIGINT, BIGINT or DOUBLE.',
      example: { sql: "json_type('[1, 2]')", result: 'ARRAY' },
    },
    jsonType,
    UTF8,
    false,
  ),
  scalar({
    name: 'json_valid',
    summary: 'Whether a string is JSON.',
    example: { sql: "json_valid('[1, 2')", result: 'false' },
    parameters: ['json'],
    infallible: true,
    resolve: signature({ args: [textOrUtf8], returns: BOOLEAN }),
    compile: ([json], call) => js`(${documentCode(json, call)}.flaw < 0)`,
    onBytes: (call) => ({ code: js`(${byteDocument(call)}.flaw < 0)` }),
  }),
];
