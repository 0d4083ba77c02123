import assert from 'node:assert/strict';
import { TEXT_FORMATS } from '../../../dist/internals.js';

const csv = await TEXT_FORMATS[0].load();

async function countsOfParts(text, options = {}) {
  const bytes = Buffer.from(text);
  const file = {
    name: 'big.csv',
    size: bytes.length,
    read: async (offset, length) => bytes.subarray(offset, offset + length),
  };
  const reader = await csv.open(file, { options: { schemaInferMaxRec: 10, ...options }, warn() {}, declared: false });
  const request = { columns: [], filters: [] };
  const counts = [];
  for (const part of structuredClone(await reader.parts(request))) {
    counts.push(0);
    for await (const { length } of reader.scan({ ...request, part })) counts[counts.length - 1] += length;
  }
  return counts;
}

describe('the parts of a CSV file', () => {
  // The first rows hide that the later ones have line breaks, followed by what looks like rows.
  const start = `a,b\r\n${'1,x\r\n'.repeat(300)}`;
  const row = `2,"${`${'y'.repeat(200)}\r\n3,""z""`.repeat(5)}"\r\n`;
  const text = start + row.repeat(30000);

  it('never start inside quotes', async () => {
    const counts = await countsOfParts(text);
    assert.equal(counts.length, 2);
    assert.equal(counts[0] + counts[1], 30300);
  });

  it('are one if the option says that values have line breaks', async () => {
    assert.deepEqual(await countsOfParts(text, { newlinesInValues: true }), [30300]);
  });
});
