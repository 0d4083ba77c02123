// webpack takes a loader only as the path of a file.

export interface LoaderOptions {
  readonly files: readonly string[];
  readonly isCacheable: boolean;
  load(file: string): Promise<string>;
}

interface LoaderContext {
  readonly resourcePath: string;
  getOptions(): LoaderOptions;
  addDependency(file: string): void;
  cacheable(isCacheable: boolean): void;
}

export default async function loadSql(this: LoaderContext): Promise<string> {
  const { files, isCacheable, load } = this.getOptions();
  for (const file of files) this.addDependency(file);
  this.cacheable(isCacheable);
  return load(this.resourcePath).catch((error: Error) => {
    // webpack would print the stack in place of the message.
    throw Object.assign(error, { hideStack: true });
  });
}
