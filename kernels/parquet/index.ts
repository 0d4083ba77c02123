// Parquet's inner loops, in AssemblyScript. Each has a twin in JavaScript under src/formats, which runs where
// WebAssembly may not be compiled. Arguments are addresses in the arena of src/formats/parquet/arena.ts, which leaves
// 64 bytes after each buffer: a kernel may write that far past the end of its output, and read past that of its input.

export { markNulls, spreadIntegers, spreadLongs, sumLevels } from './nulls';
export { runsReached, unpackCodes, unpackRuns } from './runs';
export { selectIntegers, selectKeys } from './selection';
export { unpackSnappy } from './snappy';
export { packSnappy } from './snappy-pack';
export { areWithin, copyTexts, narrowLongs, reverseWords, textsReached } from './values';
