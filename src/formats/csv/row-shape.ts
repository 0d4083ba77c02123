import type { SqlType } from '../../types/sql-type.js';
import type { Spelling } from '../text/convert.js';
import type { Dialect } from './dialect.js';

/** A column that the scan wants. */
export interface WantedField {
  readonly position: number;
  readonly name: string;
  readonly type: SqlType;
  readonly spelling: Spelling;
}

/** All that a generated parser depends on. */
export interface RowShape {
  readonly dialect: Dialect;
  readonly width: number;
  /** In the order of their positions. */
  readonly fields: readonly WantedField[];
  /** Numbers and dates are expected to have quotes too. */
  readonly isAllQuoted: boolean;
  /** The option, if given. A cell that may be it takes the general way. */
  readonly nullValue: string | undefined;
  /** Any cell may be NULL. */
  readonly hasNullPattern: boolean;
}
