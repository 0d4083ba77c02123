import type { FileFormat } from '../file-format.js';
import { JSON_TEXT } from '../text/names.js';
import { openJson } from './reader.js';
import { JsonInference } from './table-inference.js';
import { createJsonWriter } from './writer.js';

export const json: FileFormat = {
  ...JSON_TEXT,
  compressible: true,
  sequential: true,
  appendable: true,
  options: {
    newlineDelimited: 'boolean',
    encoding: 'string',
    schemaInferMaxRec: 'integer',
    ignoreErrors: 'boolean',
    inferAll: 'boolean',
    columnTypes: 'any',
    'columnTypes::': 'string',
    ignoreUnknownKeys: 'boolean',
    dateOrder: ['dmy', 'mdy'],
  },
  optionAliases: { schemaInferMaxRecords: 'schemaInferMaxRec' },
  open: openJson,
  createInference: (context) => new JsonInference(context),
  createWriter: createJsonWriter,
};
