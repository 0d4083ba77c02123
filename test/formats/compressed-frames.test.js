import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import * as sinter from 'sinter-sql';
import { scratchFolder } from '../support/scratch-folder.js';
import { loadBrowserBuild } from './browser-build.js';

const hex = (digits) => Buffer.from(digits, 'hex');
const lines = (from, to) => Array.from({ length: to - from }, (_, index) => `${from + index}\n`).join('');
const TEXTS = ['n\n1\n2\n', lines(3, 30)];
const SKIPPABLE = hex('502a4d1803000000616263');

/** `TEXTS`, each packed with a checksum. The zstd command states a size only for a file, not for a pipe. */
const PACKED = {
  gzip: TEXTS.map((text) => gzipSync(text)),
  'Zstandard with sizes': [
    hex('28b52ffd24063100006e0a310a320a3100998e'),
    hex(
      '28b52ffd244a550100a284090ab01bc624498870529875cf9a2d4b76acd8b05b2dd8a3468b121d2a34e8540af4344b72144300594d5958',
    ),
  ],
  'Zstandard without sizes': [
    hex('28b52ffd04583100006e0a310a320a3100998e'),
    hex(
      '28b52ffd0458550100a284090ab01bc624498870529875cf9a2d4b76acd8b05b2dd8a3468b121d2a34e8540af4344b72144300594d5958',
    ),
  ],
};

for (const runtime of ['Node.js', 'browsers']) {
  describe(`compressed text in the build for ${runtime}`, () => {
    const path = scratchFolder();
    let context;
    beforeEach(async () => {
      context ??= new (runtime === 'browsers' ? await loadBrowserBuild(path('sinter.mjs')) : sinter).SessionContext();
    });
    const read = async (...pieces) =>
      (await (await context.readCsv(Buffer.concat(pieces))).toArray()).map(({ n }) => `${n}\n`).join('');

    for (const [name, [first, second]] of Object.entries(PACKED)) {
      it(`has the rows of every frame of ${name}`, async () => {
        assert.equal(await read(first, second, second), lines(1, 30) + lines(3, 30));
      });

      it(`is refused wherever a frame of ${name} is cut`, async () => {
        for (let length = 1; length < second.length; length++)
          await assert.rejects(read(first, second.subarray(0, length)), { code: 'FORMAT' }, `${length} bytes`);
      });

      it(`is refused if a checksum of ${name} is wrong`, async () => {
        const spoiled = (frame) => frame.map((byte, at) => byte ^ (at === frame.length - (name === 'gzip' ? 8 : 4)));
        await assert.rejects(read(spoiled(first), second), { code: 'FORMAT' });
        await assert.rejects(read(first, spoiled(second)), { code: 'FORMAT' });
      });

      it(`is refused if plain rows follow ${name}`, async () => {
        await assert.rejects(read(first, Buffer.from(TEXTS[1])), { code: 'FORMAT' });
      });

      if (name === 'gzip') continue;
      it(`passes over skippable frames among ${name}`, async () => {
        assert.equal(await read(SKIPPABLE, first, SKIPPABLE, second, SKIPPABLE), lines(1, 30));
      });
    }

    for (const tool of ['zstd', 'gzip']) {
      it(`has the rows of long frames from the ${tool} command`, async function () {
        if (spawnSync(tool, ['--help']).error) this.skip();
        const texts = [`n\n${lines(0, 300001)}`, '', '7\n'.repeat(200000), lines(5, 70000)];
        const frames = texts.map((input) => execFileSync(tool, ['-c'], { input, maxBuffer: 2 ** 26 }));
        assert.ok((await read(...frames)) === texts.join('').slice(2));
      });
    }
  });
}
