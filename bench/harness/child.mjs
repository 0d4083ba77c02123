// The process in which one engine runs. It takes a Job, and answers with an Outcome per query.
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { digest } from './digest.mjs';
import { medianTime } from './timing.mjs';

/** On Linux `maxRSS` starts from the parent's, so the kernel's figure for this program alone comes first. */
function peakBytes() {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

async function firstRun(engine, query) {
  const run = await engine.fresh(query);
  const start = performance.now();
  const result = await run();
  return { time: performance.now() - start, result };
}

async function warmRuns(engine, query, { runs, warmups }) {
  const run = await engine.prepare(query);
  let result;
  const work = async () => {
    result = undefined;
    result = await run();
  };
  return { time: await medianTime(work, { runs, warmups }), result };
}

async function measure(engine, query, job) {
  try {
    const { time, result } = await (job.first ? firstRun(engine, query) : warmRuns(engine, query, job));
    return { time, peakBytes: peakBytes(), digest: query.output ? undefined : digest(engine.read(result), query) };
  } catch (error) {
    return { error: String(error) };
  }
}

const send = (message) => new Promise((resolve) => process.send(message, resolve));

/** @type {[import('./measure.mjs').Job]} */
const [job] = await once(process, 'message');
process.on('disconnect', () => process.exit(1));
try {
  const engine = await (await import(`../engines/${job.engine}.mjs`)).open(job);
  await send({ ready: true });
  for (const query of job.queries) {
    globalThis.gc();
    await send({ outcome: await measure(engine, query, job) });
  }
} catch (error) {
  await send({ failure: String(error) });
}
process.exit(0);
