/**
 * A regular expression that is built on first use. V8 looks up a literal's Unicode properties as it parses the file,
 * which costs milliseconds of start-up for each.
 */
export function lazyRegex(source: string, flags: string): () => RegExp {
  let regex: RegExp | undefined;
  return () => {
    regex ??= new RegExp(source, flags);
    return regex;
  };
}
