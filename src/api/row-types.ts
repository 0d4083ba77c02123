// How TypeScript follows a DataFrame's columns. None of this exists at run time.
//
// A row type is either exact, or open (`PlainRow`). Whatever cannot be known for certain, such as a name that is not a
// literal, makes it open, and an open row stays open and takes every name.
//
// An Expr carries the name of the column that it would give, and its shape, which says how its type follows from a row:
//
//   ['column', Name]              the row's column
//   ['gives', Type, Operands]     Type, or null if one of the operands may be
//   ['number', Type, Operands]    the same if all operands are numbers, and otherwise unknown
//   ['same', Type, Operand]       the operand's type, or Type
//   ['always', Type, Operands]    Type, whatever the operands
//
// Shapes are bare tuples, so that a user's own declaration files can spell them.

import type { PlainRow } from './execution.js';
import type { SortExpr } from './expr.js';

/**
 * Holds type arguments for inference only. As it makes no use of them, any DataFrame can be assigned to any other, and
 * so can any Expr: `frame = frame.select(...)` compiles.
 */
// biome-ignore lint/correctness/noUnusedVariables lint/suspicious/noEmptyInterface: see above.
export interface Carried<First, Second> {}

type Flat<T> = { -readonly [Key in keyof T]: T[Key] } extends infer Same extends object ? Same : never;
type IsAny<T> = 0 extends 1 & T ? true : false;
type IsUnion<T, All = T> = T extends unknown ? ([All] extends [T] ? false : true) : never;
/** Whether it is one literal, and not `string`, a pattern or a choice. */
type IsName<T> = [T] extends [string]
  ? Record<never, never> extends Record<T, 1>
    ? false
    : true extends IsUnion<T>
      ? false
      : true
  : false;

export type IsOpen<Row> = string extends keyof Row ? true : false;
/** As part of a parameter's type, lets an overload take only exact rows. */
export type Exact<Row> = IsOpen<Row> extends true ? never : unknown;
/** Keeps a parameter from taking part in inference. */
export type Given<T> = [T][T extends unknown ? 0 : never];
/** Whether some value has both types. */
export type Overlap<A, B> = [Extract<A, B> | Extract<B, A>] extends [never] ? false : true;

// ---- Data that goes in

/** What comes out of a column that was given this value. */
type Plain<T, Depth extends unknown[] = []> = unknown extends T
  ? unknown
  : Depth['length'] extends 5
    ? unknown
    : T extends null | undefined
      ? null
      : T extends bigint
        ? number
        : T extends string | number | boolean | Date
          ? T
          : T extends Uint8Array
            ? Uint8Array
            : T extends ReadonlyMap<infer Key, infer Item>
              ? [Key] extends [string]
                ? Record<string, Plain<Item, [...Depth, 0]>>
                : unknown
              : T extends Iterable<infer Item>
                ? Plain<Item, [...Depth, 0]>[]
                : Fields<T, [...Depth, 0]>;

type Fields<T, Depth extends unknown[] = []> = Flat<{
  [Key in keyof T as T[Key] extends (...args: never) => unknown
    ? IsAny<T[Key]> extends true
      ? Key
      : never
    : Key & string]-?: Plain<T[Key], Depth> | (object extends Pick<T, Key> ? null : never);
}>;

type ItemOf<Column> = Column extends { readonly type: object }
  ? unknown
  : Column extends Iterable<infer Item>
    ? Plain<Item>
    : unknown;

/** The row of an array of row objects, or of an object of arrays. Arrow data is open. */
export type RowOfData<Data> = true extends IsAny<Data> | IsUnion<Data>
  ? PlainRow
  : Data extends readonly (infer Item)[]
    ? true extends
        | IsAny<Item>
        | HasNoFields<Item>
        | (Item extends { readonly numRows: number; readonly schema: object } ? true : false)
      ? PlainRow
      : Closed<Fields<{ [Key in KeyOfAny<Item>]: FieldOfAny<Item, Key> }>>
    : Data extends { readonly numRows: number }
      ? PlainRow
      : Closed<Flat<{ [Key in keyof Data & string]: ItemOf<Data[Key]> }>>;

type KeyOfAny<Item> = Item extends unknown ? keyof Item : never;
type FieldOfAny<Item, Key> = Item extends unknown ? (Key extends keyof Item ? Item[Key] : null) : never;
type HasNoFields<Item> = [KeyOfAny<Item>] extends [never] ? true : false;
type Closed<Row> = true extends IsOpen<Row> | HasNoFields<Row> ? PlainRow : Flat<Row>;

/** As part of a parameter's type, passes an overload over where `T` is still a type parameter. */
export type Resolved<T> = T extends infer _ ? unknown : never;

// ---- Expressions

/** The shape of an operand. A plain value is a literal. */
export type ShapeOf<Operand> = Operand extends { readonly carries?: Carried<string, infer Shape>; alias: unknown }
  ? Shape
  : Operand extends readonly (infer Item)[]
    ? ['always', unknown, ShapeOf<Item>]
    : ['always', Widened<Operand>, never];

/** The same where a string names a column. */
export type ShapeOfColumn<Column> = Column extends string
  ? ['column', Column]
  : Column extends readonly (infer Item)[]
    ? ShapeOfColumn<Item>
    : ShapeOf<Column>;

type Widened<T> = T extends string
  ? string
  : T extends number | bigint
    ? number
    : T extends boolean
      ? boolean
      : T extends Date | null
        ? T
        : unknown;

/** The values of a SQL type, by its name. */
export type ValueOfType<Type> = Type extends string
  ? Uppercase<Type> extends `${string}${'[' | '<'}${string}` | `INTERVAL${string}`
    ? unknown
    : Uppercase<Type> extends `${'VARCHAR' | 'CHAR' | 'TEXT' | 'STRING' | 'UTF8'}${string}`
      ? string
      : Uppercase<Type> extends `${'BIGINT' | 'INT' | 'UINT' | 'SMALLINT' | 'TINYINT' | 'DOUBLE' | 'FLOAT' | 'REAL' | 'DECIMAL' | 'NUMERIC'}${string}`
        ? number
        : Uppercase<Type> extends `BOOL${string}`
          ? boolean
          : Uppercase<Type> extends `${'DATE' | 'TIMESTAMP'}${string}`
            ? Date
            : unknown
  : unknown;

type NullOf<T> = null extends T ? null : never;

/** TypeScript gives up on deep recursion with an error, so shapes are followed only this far. */
type Deepest = 10;

type TypeOf<Shape, Row, Depth extends unknown[] = []> = Depth['length'] extends Deepest
  ? unknown
  : Shape extends ['column', infer Name]
    ? Name extends keyof Row
      ? Row[Name]
      : unknown
    : Shape extends [infer Kind, infer Type, infer Operands]
      ? Kind extends 'always'
        ? Type
        : Combined<Kind, Type, TypeOf<Operands, Row, [...Depth, 0]>>
      : unknown;

type Combined<Kind, Type, Operands> = Kind extends 'same'
  ? Type | Operands
  : Kind extends 'gives'
    ? Type | NullOf<Operands>
    : [Operands] extends [number | null]
      ? Type | NullOf<Operands>
      : unknown;

type NamesIn<Shape, Depth extends unknown[] = []> = Depth['length'] extends Deepest
  ? never
  : Shape extends ['column', infer Name]
    ? Name
    : Shape extends [unknown, unknown, infer Operands]
      ? NamesIn<Operands, [...Depth, 0]>
      : never;

/** A name with a dot may be qualified, or a field of a struct, which only the planner can tell. */
type Unknown<Name, Known> = Name extends '*' | `${string}.${string}`
  ? never
  : IsName<Name> extends true
    ? Exclude<Name, Known>
    : never;

type NamedBy<Argument> = Argument extends readonly (infer Item)[]
  ? NamedBy<Item>
  : Argument extends string
    ? Argument
    : NamesIn<Argument extends SortExpr<infer Shape> ? Shape : ShapeOf<Argument>>;

/** Either test may be left pending by a type parameter in a user's code, so each passes the argument by itself. */
type Checking<Argument, Names, Known> =
  | (string extends Known ? Argument : never)
  | ([Unknown<Names, never>] extends [never]
      ? Argument
      : [Unknown<Names, Known>] extends [never]
        ? Argument
        : Refusal<Argument, Unknown<Names, Known>, Known>);

type Refusal<Argument, Name, Known> = Argument extends string ? Known : { readonly 'There is no column named': Name };

/** An argument as it is, or, if it names a column that is not among `Known`, a type that says so in the error. */
export type Checked<Argument, Known> = Checking<Argument, NamedBy<Argument>, Known>;
/** The same where a string is a literal. */
export type CheckedOperand<Argument, Known> = Checking<Argument, NamesIn<ShapeOf<Argument>>, Known>;
export type CheckedList<List extends readonly unknown[], Known> = {
  [Index in keyof List]: Checked<List[Index], Known>;
};

// ---- Transformations

/** Adds a column. The second of a name would be renamed as it leaves, so the row is then open. */
type Adding<Row, Name, Type> = true extends IsOpen<Row> | (Name extends keyof Row ? true : false)
  ? PlainRow
  : IsName<Name> extends true
    ? Row & Record<Name & string, Type>
    : PlainRow;

type AddingColumn<Result, Row, Name, Type> = Name extends keyof Row ? Adding<Result, Name, Type> : PlainRow;

type AddingItem<Result, Row, Item> = true extends IsAny<Item> | IsUnion<Item>
  ? PlainRow
  : Item extends readonly unknown[]
    ? AddingAll<Result, Row, Item>
    : Item extends '*'
      ? [keyof Result & keyof Row] extends [never]
        ? Result & Row
        : PlainRow
      : Item extends string
        ? AddingColumn<Result, Row, Item, TypeOf<['column', Item], Row>>
        : Item extends { readonly carries?: Carried<infer Name, infer Shape> }
          ? Name extends `${string}.${string}` | '*'
            ? PlainRow
            : Adding<Result, Name, TypeOf<Shape, Row>>
          : PlainRow;

type AddingAll<Result, Row, Items> = Items extends readonly []
  ? Result
  : Items extends readonly [infer First, ...infer Rest]
    ? AddingAll<AddingItem<Result, Row, First>, Row, Rest>
    : PlainRow;

type Finished<Row> = IsOpen<Row> extends true ? PlainRow : Flat<Row>;

export type Selected<Row, Items, Before = unknown> =
  IsOpen<Row> extends true ? PlainRow : Finished<AddingAll<Before, Row, Items>>;

export type WithColumn<Row, Name, Value> =
  IsOpen<Row> extends true ? PlainRow : Finished<Adding<Omit<Row, Name & string>, Name, TypeOf<ShapeOf<Value>, Row>>>;

/** The columns that these name, or `string` if that is not certain. */
type NamesOf<Row, Items> = Items extends readonly []
  ? never
  : Items extends readonly [infer First, ...infer Rest]
    ?
        | NamesOf<Row, Rest>
        | (First extends readonly unknown[]
            ? NamesOf<Row, First>
            : NameOf<
                Row,
                [First] extends [string] ? First : ShapeOf<First> extends ['column', infer Name] ? Name : string
              >)
    : string;

/** A name that no column has is only a warning here, and changes nothing. */
type NameOf<Row, Name> =
  IsName<Name> extends false
    ? string
    : Name extends keyof Row
      ? Name
      : Name extends `${string}.${string}`
        ? string
        : never;

export type Dropped<Row, Items> =
  IsOpen<Row> extends true
    ? PlainRow
    : string extends NamesOf<Row, Items>
      ? PlainRow
      : Flat<Omit<Row, NamesOf<Row, Items> & string>>;

export type Renamed<Row, From, To> =
  IsOpen<Row> extends true
    ? PlainRow
    : NamesOf<Row, [From]> extends infer Name
      ? string extends Name
        ? PlainRow
        : [Name] extends [never]
          ? Flat<Row>
          : Finished<Adding<Omit<Row, Name & string>, To, Row[Name & keyof Row]>>
      : never;

type Nullable<Row> = { [Key in keyof Row]: Row[Key] | null };
type Repeated<Left, Right> = { [Key in keyof Right as Key extends keyof Left ? `${Key & string}:1` : Key]: Right[Key] };

/** The right side's `id` leaves as `id:1`. A third of the name is beyond this. */
type Beside<Left, Right> = [keyof Left & keyof Repeated<Left, Right>] extends [never]
  ? Flat<Left & Repeated<Left, Right>>
  : PlainRow;

export type Joined<Left, Right, Type> = true extends IsOpen<Left> | IsOpen<Right> | IsUnion<Type>
  ? PlainRow
  : Type extends 'semi' | 'anti' | 'leftSemi' | 'leftAnti'
    ? Flat<Left>
    : Type extends 'rightSemi' | 'rightAnti'
      ? Flat<Right>
      : Type extends 'leftMark' | 'rightMark'
        ? Beside<Type extends 'leftMark' ? Left : Right, { mark: boolean }>
        : Beside<
            Type extends 'right' | 'full' ? Nullable<Left> : Left,
            Type extends 'left' | 'full' ? Nullable<Right> : Right
          >;

type SharedKeys<Left, Right, Type, Keys> = {
  [Key in Keys & keyof Left & keyof Right]: Type extends 'inner' | 'left'
    ? Left[Key]
    : Type extends 'right'
      ? Right[Key]
      : Left[Key] | Right[Key];
};

export type JoinedUsing<Left, Right, Type, Items> = true extends IsOpen<Left> | IsOpen<Right> | IsUnion<Type>
  ? PlainRow
  : Type extends 'inner' | 'left' | 'right' | 'full'
    ? NamesOf<Left, Items> extends infer Keys extends string
      ? string extends Keys
        ? PlainRow
        : Finished<SharedKeys<Left, Right, Type, Keys> & Joined<Omit<Left, Keys>, Omit<Right, Keys>, Type>>
      : never
    : Joined<Left, Right, Type>;

// ---- Rows that come out

/** A JavaScript number does not tell which SQL type its column has, so an exact form may apply to any of them. */
type InForm<T, Form> = T extends number
  ? T | Form
  : T extends Date | Uint8Array
    ? T
    : T extends object
      ? { [Key in keyof T]: InForm<T[Key], Form> }
      : T;

type FormsOf<Options> =
  | ('int64' extends keyof Options ? ('bigint' extends Options['int64' & keyof Options] ? bigint : never) : never)
  | ('decimal' extends keyof Options ? ('string' extends Options['decimal' & keyof Options] ? string : never) : never);

export type Formed<Row, Options> = [FormsOf<Options>] extends [never] ? Row : Flat<InForm<Row, FormsOf<Options>>>;

type Contradicted<Row, Wanted> = {
  [Key in keyof Wanted]-?: Key extends keyof Row
    ? Overlap<Row[Key], Wanted[Key]> extends true
      ? never
      : Key
    : object extends Pick<Wanted, Key>
      ? never
      : Key;
}[keyof Wanted];

/** A program may know more than the types, as that a sum is never NULL. So the row that it asks for holds if it can. */
export type Stated<Row, Wanted> = [Row] extends [Wanted]
  ? Row
  : [Contradicted<Row, Wanted>] extends [never]
    ? Wanted
    : Row;
