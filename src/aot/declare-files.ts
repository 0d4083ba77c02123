import { statementShape } from '../api/ahead-of-time.js';
import { fail, toQueryError } from '../runtime/errors.js';
import { type FilesRequest, optionsOf, queryFiles } from './compile-files.js';
import { type QueryShape, typeDeclarationsOf } from './declarations.js';
import { writeOutput } from './link.js';
import { contextFor, readSqlSource, SourceError } from './sources.js';

/** What `sinter types` does. */
export async function declareFiles(request: FilesRequest): Promise<void> {
  if (!/\.[cm]?ts$/.test(request.out))
    fail('PLAN', `Declarations are TypeScript, so '${request.out}' must end in .d.ts or .ts`);
  const context = await contextFor(await optionsOf(request), { readsFiles: true });
  const shapes = new Map<string, QueryShape>();
  for (const [name, file] of queryFiles(request)) {
    const source = await readSqlSource(file);
    const shape = await statementShape(context, source.text).catch((error) => {
      throw new SourceError(source, toQueryError(error));
    });
    shapes.set(name, shape);
  }
  await writeOutput(request.out, typeDeclarationsOf(shapes));
}
