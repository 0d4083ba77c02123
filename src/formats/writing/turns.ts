import { checkCancelled } from '../damage.js';

/** By path, what settles when all who wait for it have had their turn. */
const queues = new Map<string, Promise<unknown>>();

/** Waits for the earlier writers of this thread to a path, in order. Gives the way to end the turn. */
export async function takeTurn(path: string, signal: AbortSignal | undefined): Promise<() => void> {
  checkCancelled(signal);
  const earlier = queues.get(path) ?? Promise.resolve();
  let end = (): void => {};
  const queue = Promise.all([earlier, new Promise<void>((resolve) => (end = resolve))]).then(() => {
    if (queues.get(path) === queue) queues.delete(path);
  });
  queues.set(path, queue);
  await new Promise<void>((resolve) => {
    const proceed = (): void => {
      signal?.removeEventListener('abort', proceed);
      resolve();
    };
    signal?.addEventListener('abort', proceed);
    earlier.then(proceed);
  });
  if (signal?.aborted) end();
  checkCancelled(signal);
  return end;
}
