export const CSV = { name: 'csv', extensions: ['csv', 'tsv', 'tab', 'psv', 'tbl'] };
export const JSON_TEXT = { name: 'json', extensions: ['json', 'jsonl', 'ndjson', 'geojson'] };
