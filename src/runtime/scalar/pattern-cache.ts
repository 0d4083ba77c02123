const MOST_PATTERNS = 1000;

/** Remembers what `compile` gave for each pattern and option, for patterns that are not known until the query runs. */
export function patternCache<T>(
  compile: (pattern: string, option: string) => T,
): (pattern: string, option: string) => T {
  const known = new Map<string, T>();
  let lastPattern: string | undefined;
  let lastOption: string | undefined;
  let last: T;
  return (pattern, option) => {
    if (pattern === lastPattern && option === lastOption) return last;
    const key = `${option.length}:${option}${pattern}`;
    const compiled = known.get(key) ?? compile(pattern, option);
    if (known.size === MOST_PATTERNS) known.clear();
    known.set(key, compiled);
    lastPattern = pattern;
    lastOption = option;
    last = compiled;
    return compiled;
  };
}
