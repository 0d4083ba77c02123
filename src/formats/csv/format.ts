import type { FileFormat } from '../file-format.js';
import { CSV } from '../text/names.js';
import { openCsv } from './reader.js';
import { CsvInference } from './table-inference.js';
import { createCsvWriter } from './writer.js';

export const csv: FileFormat = {
  ...CSV,
  compressible: true,
  sequential: true,
  appendable: true,
  options: {
    hasHeader: 'boolean',
    delimiter: 'string',
    quote: 'string',
    escape: 'string',
    doubleQuote: 'boolean',
    terminator: 'string',
    comment: 'string',
    encoding: 'string',
    nullValue: 'string',
    decimalSeparator: ['.', ','],
    dateFormat: 'string',
    datetimeFormat: 'string',
    timestampFormat: 'string',
    timestampTzFormat: 'string',
    timeFormat: 'string',

    skipRows: 'integer',
    skipEmptyRows: 'boolean',
    truncatedRows: 'boolean',
    newlinesInValues: 'boolean',
    trim: 'boolean',
    nullRegex: 'string',
    quotedEmptyIsNull: 'boolean',
    dateOrder: ['dmy', 'mdy'],
    schemaInferMaxRec: 'integer',
    ignoreErrors: 'boolean',
    inferAll: 'boolean',
    columnTypes: 'any',
    'columnTypes::': 'string',

    quoteStyle: ['necessary', 'always', 'nonnumeric', 'never'],
    ignoreLeadingWhitespace: 'boolean',
    ignoreTrailingWhitespace: 'boolean',
    escapeFormulas: 'boolean',
    bom: 'boolean',
  },
  optionAliases: {
    header: 'hasHeader',
    delim: 'delimiter',
    sep: 'delimiter',
    nullstr: 'nullValue',
    skip: 'skipRows',
    nullPadding: 'truncatedRows',
    schemaInferMaxRecords: 'schemaInferMaxRec',
  },
  open: openCsv,
  createInference: (context) => new CsvInference(context),
  createWriter: createCsvWriter,
};
