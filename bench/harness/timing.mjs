import { Bench } from 'tinybench';

/**
 * The median time of `work` in milliseconds, after warming up.
 * @param {() => unknown} work
 * @param {{ runs: number, warmups?: number, time?: number, async?: boolean }} options `time` is the least number of
 *   milliseconds to spend, on warming up and again on measuring
 */
export async function medianTime(work, { runs, warmups = 2, time = 0, async = true }) {
  const bench = new Bench({ iterations: runs, time, warmupIterations: warmups, warmupTime: time, throws: true });
  const [task] = await bench.add('work', work, { async }).run();
  return task.result.latency.p50;
}
