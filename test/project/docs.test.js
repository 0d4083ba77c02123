import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const root = fileURLToPath(new URL('../..', import.meta.url));
const pages = ['README.md', 'SECURITY.md', ...readdirSync(path.join(root, 'docs')).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md'))
  .map((page) => ({ page, text: readFileSync(path.join(root, page), 'utf8') }));

/** An empty folder in which the package and its peers can be imported. */
function createScratch() {
  const folder = mkdtempSync(path.join(tmpdir(), 'sinter-docs-'));
  mkdirSync(path.join(folder, 'node_modules'));
  symlinkSync(root, path.join(folder, 'node_modules/sinter-sql'));
  for (const name of ['apache-arrow', 'esbuild', 'kysely']) {
    symlinkSync(path.join(root, 'node_modules', name), path.join(folder, 'node_modules', name));
  }
  return folder;
}

describe('the docs', () => {
  for (const { page, text } of pages) {
    for (const [index, [, source]] of [...text.matchAll(/^```js\n(.*?)^```/gms)].entries()) {
      it(`have a running example ${index + 1} in ${page}`, async () => {
        const folder = createScratch();
        try {
          writeFileSync(path.join(folder, 'example.mjs'), source);
          await assert.doesNotReject(promisify(execFile)(process.execPath, ['example.mjs'], { cwd: folder }));
        } finally {
          rmSync(folder, { recursive: true, force: true });
        }
      });
    }
  }

  it('link only to files that exist', () => {
    const broken = pages.flatMap(({ page, text }) =>
      [...text.replace(/```.*?```|`[^`\n]*`/gs, '').matchAll(/\]\((?!https?:|#)([^)#]+)/g)]
        .filter(([, target]) => !existsSync(path.join(root, path.dirname(page), target)))
        .map(([, target]) => `${page}: ${target}`),
    );
    assert.deepEqual(broken, []);
  });
});
