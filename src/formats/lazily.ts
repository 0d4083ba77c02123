/** `import()` goes through the module loader each time, which takes as long as opening a file does. */
export function lazily<T>(load: () => Promise<T>): () => Promise<T> {
  let loaded: T | undefined;
  return async () => {
    loaded ??= await load();
    return loaded;
  };
}
