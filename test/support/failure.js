import assert from 'node:assert/strict';
import { QueryError } from 'sinter-sql';

/** For `assert.throws` and `assert.rejects`: a QueryError with this code and a message that matches. */
export function failure(code, pattern) {
  return (error) => {
    assert.ok(error instanceof QueryError, error?.stack);
    assert.equal(error.code, code, error.message);
    assert.match(error.message, pattern);
    return true;
  };
}
