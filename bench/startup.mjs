// The time from starting Node to a first answer, in fresh processes.
import { spawnSync } from 'node:child_process';
import { command, count } from './harness/options.mjs';
import { figure, machine, printFigure, printTable, reportFailure } from './harness/report.mjs';
import { medianTime } from './harness/timing.mjs';

const PROGRAMS = {
  'Node alone': '',
  'import apache-arrow': "import 'apache-arrow';",
  'import sinter-sql': "import 'sinter-sql';",
  'import sinter-sql, SELECT 1': `import { SessionContext } from 'sinter-sql';
    const [row] = await (await new SessionContext().sql('SELECT 1 AS one')).toArray();
    if (row.one !== 1) throw new Error('SELECT 1 gave ' + row.one);`,
};

function runProgram(source) {
  const settings = { cwd: new URL('.', import.meta.url), encoding: 'utf8', timeout: 60000 };
  const { status, stderr, error } = spawnSync(process.execPath, ['--input-type=module', '-e', source], settings);
  if (status !== 0) throw error ?? new Error(/^\w*Error.*/m.exec(stderr)?.[0] ?? stderr);
}

await command({ runs: { help: 'processes for each figure', parse: count, default: '15' } }, async ({ runs }) => {
  console.log(`${machine()}. Medians of ${runs} processes, from start to exit.`);
  const times = [];
  for (const [name, source] of Object.entries(PROGRAMS)) {
    const time = medianTime(() => runProgram(source), { runs, warmups: 1, async: false });
    times.push(await time.catch((error) => reportFailure(name, error.message)));
  }
  const [node, arrow, , answer] = times;
  printTable(
    ['Program', 'ms', 'Beyond Node alone'],
    Object.keys(PROGRAMS).map((name, index) => [name, figure(times[index]), figure(times[index] - node)]),
  );
  printFigure('First answer, ms beyond importing apache-arrow', answer - arrow);
  printFigure('First answer over importing apache-arrow', (answer - node) / (arrow - node), { atMost: 2 });
});
