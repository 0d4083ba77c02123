// What TypeScript infers for the arguments of a user's function, from the names of their SQL types.

import type { TypeLike } from '../type-like.js';

/** The options that decide the form of a value. */
export interface Forms {
  readonly int64: 'number' | 'bigint';
  readonly decimal: 'number' | 'string';
  readonly nulls: 'skip' | 'pass';
}

type StartingWith<Word extends string> = `${Word}${string}`;

type PlainOfName<Name, Chosen extends Forms> = Name extends `${infer Element}[]`
  ? (PlainOfName<Element, Chosen> | null)[]
  : Name extends StartingWith<'VARCHAR' | 'CHAR' | 'TEXT' | 'STRING' | 'UTF8'>
    ? string
    : Name extends StartingWith<'BIGINT'> | 'INT64' | 'UINT64'
      ? { number: number; bigint: bigint }[Chosen['int64']]
      : Name extends StartingWith<'DECIMAL' | 'NUMERIC'>
        ? { number: number; string: string }[Chosen['decimal']]
        : Name extends StartingWith<'DOUBLE' | 'FLOAT' | 'REAL' | 'SMALLINT' | 'TINYINT'> | 'INT' | 'INTEGER' | 'INT32'
          ? number
          : Name extends StartingWith<'BOOL'>
            ? boolean
            : Name extends StartingWith<'DATE' | 'TIMESTAMP'>
              ? Date
              : unknown;

export type PlainOf<Type, Chosen extends Forms> =
  | (Type extends string ? PlainOfName<Uppercase<Type>, Chosen> : unknown)
  | (Chosen['nulls'] extends 'skip' ? never : null);

export type PlainArguments<Types extends readonly TypeLike[], Chosen extends Forms> = {
  -readonly [Index in keyof Types]: PlainOf<Types[Index], Chosen>;
};
