/** Well-known functions of other dialects, and what to write instead. */
const FUNCTIONS: readonly (readonly [names: string, ours: string])[] = [
  ['dateadd date_add adddate timestampadd add_months subdate', 'date + INTERVAL (n) DAY'],
  [
    'timestampdiff timestamp_diff months_between age date_sub',
    "date_diff('day', start, end), or date - INTERVAL (n) DAY",
  ],
  ['getdate sysdate getutcdate curdate', 'now() or current_date'],
  ['str_to_date parse_date parse_timestamp', 'strptime(text, format)'],
  ['format_date format_timestamp', 'strftime(time, format)'],
  ['unix_timestamp', 'epoch(time)'],
  ['eomonth', 'last_day(date)'],
  ['convert_tz convert_timezone', 'time AT TIME ZONE zone'],
  ['isnull', 'coalesce(value, otherwise), or value IS NULL'],
  ['iif iff', 'if(condition, a, b)'],
  ['convert to_number safe_cast', 'CAST(value AS type) or TRY_CAST'],
  ['charindex locate', 'strpos(text, part)'],
  ['lcase ucase', 'lower(text) or upper(text)'],
  ['mod', 'a % b'],
  ['typeof pg_typeof', 'arrow_typeof(value)'],
  ['group_concat listagg', "string_agg(text, ',')"],
  ['list collect_list collect_set', 'array_agg(value)'],
  ['first last arbitrary', 'first_value(value ORDER BY key) or last_value'],
  ['explode json_each json_array_elements', 'unnest(list)'],
  ['size', 'len(list)'],
  ['list_value array', '[a, b]'],
  ['struct_pack', '{name: value}'],
  ['approx_count_distinct', 'approx_distinct(value)'],
  ['quantile percentile approx_quantile', 'quantile_cont(value, fraction) or quantile_disc'],
  ['regexp_matches regexp_contains', 'regexp_like(text, pattern)'],
  ['regexp_substr', 'regexp_extract(text, pattern)'],
  ['json_value get_json_object json_extract_scalar json_extract_path_text', 'json ->> path'],
  ['json_object json_build_object json_array json_agg json_group_array', 'to_json of a struct or a list'],
  ['from_json json_transform', 'CAST(json AS type)'],
];

export const insteadOfFunction = (name: string): string | undefined =>
  FUNCTIONS.find(([names]) => names.split(' ').includes(name))?.[1];

const TYPES: Readonly<Record<string, string>> = {
  json: 'VARCHAR',
  jsonb: 'VARCHAR',
  uuid: 'VARCHAR',
  nvarchar: 'VARCHAR',
  hugeint: 'DECIMAL(38, 0)',
  ubigint: 'BIGINT UNSIGNED',
  uinteger: 'INT UNSIGNED',
  number: 'DECIMAL or DOUBLE',
};

export const insteadOfType = (name: string): string | undefined =>
  Object.hasOwn(TYPES, name) ? TYPES[name] : undefined;
