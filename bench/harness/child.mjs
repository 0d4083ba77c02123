// The process in which one engine runs. It takes a Job, and answers with an Outcome per query.
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { digest } from './digest.mjs';
import { median } from './report.mjs';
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

/** Taking turns, both engines meet the same changes in the machine's speed. */
async function runsInTurns(engines, query, { runs, warmups }) {
  const turns = [];
  for (const engine of engines) turns.push({ run: await engine.prepare(query), times: [] });
  let result;
  for (let round = 0; round < warmups + runs; round++) {
    for (const { run, times } of turns) {
      result = undefined;
      const start = performance.now();
      result = await run();
      times.push(performance.now() - start);
    }
  }
  const [aloneTime, time] = turns.map(({ times }) => median(times.slice(warmups)));
  return { aloneTime, time, result };
}

function timeRuns({ engine, alone }, query, job) {
  if (alone) return runsInTurns([alone, engine], query, job);
  return job.first ? firstRun(engine, query) : warmRuns(engine, query, job);
}

async function measure(engines, query, job) {
  try {
    const { result, ...times } = await timeRuns(engines, query, job);
    const peak = peakBytes();
    return { ...times, peakBytes: peak, digest: query.output ? undefined : digest(engines.engine.read(result), query) };
  } catch (error) {
    return { error: String(error) };
  }
}

const send = (message) => new Promise((resolve) => process.send(message, resolve));

/** @type {[import('./measure.mjs').Job]} */
const [job] = await once(process, 'message');
process.on('disconnect', () => process.exit(1));
try {
  const { open } = await import(`../engines/${job.engine}.mjs`);
  const engines = { engine: await open(job), alone: job.besideOneThread && (await open({ ...job, threads: 1 })) };
  await send({ ready: true });
  for (const query of job.queries) {
    globalThis.gc();
    await send({ outcome: await measure(engines, query, job) });
  }
} catch (error) {
  await send({ failure: String(error) });
}
process.exit(0);
