const MOST_RESULTS = 8192;

/** Keeps the first results of a costly function, for columns in which few values repeat, as dates do. */
export function remembering<Key, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const results = new Map<Key, Result>();
  return (key) => {
    const known = results.get(key);
    if (known !== undefined) return known;
    const result = compute(key);
    if (result !== undefined && results.size < MOST_RESULTS) results.set(key, result);
    return result;
  };
}
