// The part of Spark Connect's protocol that we use. Only the fields' numbers and kinds must agree with Spark's.

export const SERVICE = '/spark.connect.SparkConnectService/';

export const MESSAGES = `
syntax = "proto2";
message Empty {}
message User { optional string id = 1; }

message NullType { optional Empty null = 1; }
message Literal { optional NullType null = 1; optional bytes binary = 2; optional int64 long = 7; optional string text = 13; }
message Text { optional string text = 1; }
message Expression { optional Literal literal = 1; optional Text sql = 4; }
message Sql { optional string query = 1; map<string, Expression> arguments = 4; }
message Files {
  optional string format = 1; optional string schema = 2; map<string, string> options = 3; repeated string paths = 4;
}
message Read { optional Files files = 2; }
message Rows { optional bytes arrow = 1; }
message Alias { optional Relation input = 1; optional string name = 2; }
message Scope { optional Relation root = 1; repeated Relation tables = 2; }
message Filter { optional Relation input = 1; optional Expression condition = 2; }
message Repartition { optional Relation input = 1; optional int32 count = 2; }
message Rename { optional Relation input = 1; repeated string names = 2; }
message Observe { optional Relation input = 1; optional string name = 2; repeated Expression measures = 3; }
message Identity { optional int64 id = 2; }
message Relation {
  optional Identity identity = 1; optional Read read = 2; optional Filter filter = 4; optional Sql sql = 10;
  optional Rows rows = 11; optional Alias alias = 16; optional Repartition repartition = 17; optional Rename rename = 18;
  optional Observe observe = 29; optional Scope scope = 41;
}
message Write {
  optional Relation input = 1; optional string format = 2; optional string path = 3; optional int32 mode = 5;
  repeated string partitionBy = 7; map<string, string> options = 9;
}
message Command { optional Write write = 2; }
message Plan { optional Relation relation = 1; optional Command command = 2; }

message Reattach { optional bool isAllowed = 1; }
message Chunking { optional bool isAllowed = 1; optional int64 bytes = 2; }
message Option { optional Reattach reattach = 1; optional Chunking chunking = 2; }
message ExecutePlan {
  optional string session = 1; optional User user = 2; optional Plan plan = 3; optional string client = 4;
  repeated Option options = 5; optional string operation = 6; optional string serverSession = 8;
}
message ReattachExecute {
  optional string session = 1; optional User user = 2; optional string operation = 3; optional string client = 4;
  optional string after = 5; optional string serverSession = 6;
}
message Chunk {
  optional int64 rows = 1; optional bytes arrow = 2; optional int64 firstRow = 3; optional int64 index = 4;
  optional int64 count = 5;
}
message Observed { repeated Literal values = 2; }
message Result { optional Chunk chunk = 2; repeated Observed observed = 6; optional string id = 13; optional Empty complete = 14; }

message ReleaseExecute {
  optional string session = 1; optional User user = 2; optional string operation = 3; optional string client = 4;
  optional Empty all = 5;
}
message Interrupt {
  optional string session = 1; optional User user = 2; optional string client = 3; optional int32 by = 4;
  optional string operation = 6;
}
message Interrupted { repeated string operations = 2; }
message ReleaseSession { optional string session = 1; optional User user = 2; optional string client = 3; }

message Setting { optional string name = 1; optional string value = 2; }
message Settings { repeated Setting all = 1; }
message Change { optional Settings set = 1; }
message Config { optional string session = 1; optional User user = 2; optional Change change = 3; optional string client = 4; }
message Configured { optional string serverSession = 4; }
`;

/** Each method's request has the method's name. These are the responses. */
export const RESPONSES = {
  ExecutePlan: 'Result',
  ReattachExecute: 'Result',
  ReleaseExecute: 'Empty',
  Interrupt: 'Interrupted',
  ReleaseSession: 'Empty',
  Config: 'Configured',
} as const;

export type Method = keyof typeof RESPONSES;

export const INTERRUPT_BY_OPERATION = 3;
export const WRITE_MODE_OVERWRITE = 2;

export interface Literal {
  readonly null?: { readonly null: object };
  readonly binary?: Uint8Array;
  readonly text?: string;
}

export interface Files {
  readonly format: string;
  readonly schema?: string;
  readonly options: Readonly<Record<string, string>>;
  readonly paths: readonly string[];
}

interface Expression {
  readonly sql: { readonly text: string };
}

export interface Relation {
  readonly filter?: { readonly input: Relation; readonly condition: Expression };
  readonly repartition?: { readonly input: Relation; readonly count: number };
  readonly rename?: { readonly input: Relation; readonly names: readonly string[] };
  readonly observe?: { readonly input: Relation; readonly name: string; readonly measures: readonly Expression[] };
  readonly identity?: { readonly id: number };
  readonly read?: { readonly files: Files };
  readonly sql?: { readonly query: string; readonly arguments?: Readonly<Record<string, { literal: Literal }>> };
  readonly rows?: { readonly arrow: Uint8Array };
  readonly alias?: { readonly input: Relation; readonly name: string };
  readonly scope?: { readonly root: Relation; readonly tables: readonly Relation[] };
}

export interface Write {
  readonly input: Relation;
  readonly format: string;
  readonly path: string;
  readonly mode: number;
  readonly partitionBy: readonly string[];
  readonly options: Readonly<Record<string, string>>;
}

export type Plan = { readonly relation: Relation } | { readonly command: { readonly write: Write } };

/** A piece of one Arrow batch, which is a whole IPC stream once its pieces are joined. */
export interface Chunk {
  readonly rows?: number;
  readonly arrow: Uint8Array;
  readonly firstRow?: number;
  readonly index?: number;
  readonly count?: number;
}

export interface Result {
  readonly id: string;
  readonly chunk?: Chunk;
  readonly observed?: readonly { readonly values?: readonly { readonly long?: number }[] }[];
  readonly complete?: object;
}

let lastTag = 0;

/** Spark makes a view of each named relation while it plans a query, in the session. So no two queries may share a name. */
export const newTag = (): string => `q${++lastTag}`;

/** A query over one relation, whose name it is told. */
export function queryOf(relation: Relation, query: (name: string) => string): Relation {
  const name = `sinter_${newTag()}`;
  return queryOver({ query: query(name) }, [[name, relation]]);
}

/** A query that finds other relations under these names. */
export function queryOver(sql: Relation['sql'], tables: readonly (readonly [string, Relation])[]): Relation {
  if (tables.length === 0) return { sql };
  const named = tables.map(([name, input], id) => ({ identity: { id }, alias: { input, name } }));
  return { scope: { root: { sql }, tables: named } };
}
