// V8 collects the whole heap for every few dozen megabytes of new array buffers, and fresh memory costs a page fault for
// every 4 KB. So the buffers of a write go round. Each thread has its own spares, for as long as it goes on writing.

const [LEAST_BYTES, MOST_KEPT_BYTES] = [2 ** 15, 2 ** 25];
const IDLE_MILLISECONDS = 1000;

/** The oldest first. */
const spares: ArrayBuffer[] = [];
let keptBytes = 0;
let timer: ReturnType<typeof setTimeout> | undefined;

/** A buffer of at least so many bytes, which may hold anything. */
export function takeBuffer(bytes: number): ArrayBuffer {
  if (bytes < LEAST_BYTES) return new ArrayBuffer((bytes + 7) & ~7);
  const index = spares.findLastIndex(({ byteLength }) => byteLength >= bytes && byteLength <= 1.5 * bytes);
  // The next that is asked for is likely to differ a little.
  if (index < 0)
    return new ArrayBuffer(bytes < MOST_KEPT_BYTES ? (bytes + (bytes >> 4)) & ~7 : 8 * Math.ceil(bytes / 8));
  keptBytes -= spares[index].byteLength;
  return spares.splice(index, 1)[0];
}

/** Nothing may use it after this. */
export function giveBuffer(buffer: ArrayBuffer): void {
  const { byteLength } = buffer;
  if (byteLength < LEAST_BYTES || byteLength > MOST_KEPT_BYTES || byteLength % 8 !== 0) return;
  spares.push(buffer);
  for (keptBytes += byteLength; keptBytes > MOST_KEPT_BYTES; ) keptBytes -= (spares.shift() as ArrayBuffer).byteLength;
  if (timer) return;
  timer = setTimeout(() => {
    timer = undefined;
    spares.length = keptBytes = 0;
  }, IDLE_MILLISECONDS);
  timer.unref?.();
}
