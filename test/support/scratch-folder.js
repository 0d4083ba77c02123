import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

/** Gives each test of a suite an empty folder. The result makes paths within it. */
export function scratchFolder() {
  let folder;
  beforeEach(() => {
    folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'sinter-test-')));
  });
  afterEach(() => rmSync(folder, { recursive: true, force: true }));
  return (...parts) => path.join(folder, ...parts);
}
