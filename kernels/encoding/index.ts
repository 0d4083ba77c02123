// The inner loops of encoding a column in memory, in AssemblyScript. Each works on one block of rows, at the addresses
// that src/storage/encoding/kernels.ts hands out, and may read and write up to 64 bytes past the end of one.

export { measureIntegers, narrowFourWords, narrowTwoWords, packBytes, packShorts } from './integers';
export { findCodes, forgetTexts, rememberText } from './texts';
