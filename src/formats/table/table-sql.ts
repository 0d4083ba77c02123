import { quoteName, quoteText } from '../../plan/unparse/literals.js';
import { fail } from '../../runtime/errors.js';
import { splitExtension } from '../format-list.js';
import { resolveOptions } from '../options.js';
import { shownUrl } from '../remote/access.js';
import type { TableDefinition } from './listing-table.js';

/** How FROM reads the same files in the same way. */
export function tableSql({ name, locations, layout, format, environment }: TableDefinition): string {
  const refuse = (): never => fail('PLAN', `SQL has no name for the table '${name}'. Register it first`);
  if (layout.declared || layout.hasOrigins) refuse();
  const paths = locations.map((location) =>
    'path' in location ? (location.remote ? location.written : location.path) : refuse(),
  );
  // Without its query the URL would be another, and with it the text could hold a credential.
  if (locations.some((location) => 'path' in location && location.remote && shownUrl(location.path) !== location.path))
    refuse();
  const defaults = resolveOptions(undefined, format, environment);
  const stated = Object.entries(layout.options).filter(([option, value]) => defaults[option] !== value);
  const hasTypedFolders = layout.partitions.some((position) => layout.schema[position].type.kind !== 'string');
  const { extension } = splitExtension(paths[0]);
  const isTold = !extension || format.extensions.includes(extension);
  if (paths.length === 1 && stated.length === 0 && isTold && !hasTypedFolders) return quoteText(paths[0]);
  if (layout.partitions.length > 0 && layout.options.inferPartitionTypes === undefined)
    stated.push(['inferPartitionTypes', hasTypedFolders]);
  const options = stated.map(([option, value]) =>
    typeof value === 'object' ? refuse() : `, ${quoteName(option)} => ${quoteText(String(value))}`,
  );
  return `${quoteName(`read_${format.name}`)}([${paths.map(quoteText).join(', ')}]${options.join('')})`;
}
