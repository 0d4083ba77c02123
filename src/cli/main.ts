#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, InvalidArgumentError, Option } from 'commander';
import { toQueryError } from '../runtime/errors.js';
import { parseByteCount } from '../storage/catalog/settings.js';
import { addBuildCommands } from './build-commands.js';
import { BINARY_OUTPUTS, type OutputFormat, TEXT_OUTPUTS } from './output.js';
import { type Printing, Runner, report, TERMINAL_ROWS } from './runner.js';
import { runFile, runStandardInput } from './scripts.js';
import { addUiCommand } from './ui-command.js';

interface Flags {
  readonly format: OutputFormat;
  readonly maxRows?: number;
  readonly last?: boolean;
  readonly timing?: boolean;
  readonly threads?: number;
  readonly memoryLimit?: number;
  readonly timeZone?: string;
  readonly cluster?: string;
  readonly allowFiles?: string[];
  readonly allowUrls?: string[];
  /** False with `--no-files`. */
  readonly files: boolean;
}

const { version } = createRequire(import.meta.url)('sinter-sql/package.json') as { version: string };

/** Each -c and -f, in the order given. */
const jobs: ((runner: Runner, printing: Printing) => Promise<boolean>)[] = [];
let readsSqlFromInput = false;

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function wholeNumber(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number, 1 or more.');
  return Number(text);
}

const rowCount = (text: string): number => (text === 'all' ? Infinity : wholeNumber(text));

function byteCount(text: string): number {
  const bytes = parseByteCount(text);
  if (bytes === undefined) throw new InvalidArgumentError('It must be a size such as 500M or 2G.');
  return bytes;
}

async function runSql({
  format,
  maxRows,
  last,
  timing,
  threads,
  memoryLimit,
  timeZone,
  allowFiles,
  allowUrls,
  files,
  cluster: url,
}: Flags): Promise<void> {
  const cluster = url === undefined ? undefined : await (await import('../spark/index.js')).connectSpark(url);
  const isShell = jobs.length === 0 && process.stdin.isTTY === true;
  const runner = new Runner(
    {
      threads,
      memoryLimit,
      timeZone,
      cluster,
      allowFiles: files && (allowFiles ?? true),
      allowUrls: allowUrls ?? (files && !allowFiles),
    },
    { format, maxRows: maxRows ?? (isShell && !process.stdout.isTTY ? 100 : undefined), timing: timing ?? isShell },
    jobs.length > 0 && !readsSqlFromInput,
  );
  // Cancelling, unlike dying, lets a write remove its temporary file. A second Ctrl-C ends the process.
  process.once('SIGINT', () => runner.cancel() || process.exit(130));
  if (isShell) await (await import('./shell.js')).runShell(runner, version);
  else if (jobs.length === 0) jobs.push(runStandardInput);
  for (const job of jobs) {
    if (await job(runner, !last ? 'all' : job === jobs.at(-1) ? 'last' : 'none')) continue;
    process.exitCode = 1;
    break;
  }
  await runner.context.close();
  await cluster?.close();
}

const program = new Command('sinter')
  .description('Runs SQL over files. Without -c or -f it reads standard input, or starts a shell on a terminal.')
  .version(version)
  .option('-c, --command <sql>', 'run these statements; may be repeated', (sql) =>
    jobs.push((runner, printing) => runner.runScript(sql, undefined, printing)),
  )
  .option('-f, --file <path>', 'run the statements in a file; may be repeated', (path) => {
    readsSqlFromInput ||= path === '-';
    jobs.push((runner, printing) => runFile(runner, path, printing));
  })
  .addOption(
    new Option('--format <name>', 'how results are printed')
      .choices([...TEXT_OUTPUTS, ...BINARY_OUTPUTS])
      .default('table'),
  )
  .option('--last', "print only the last statement's result")
  .option(
    '--max-rows <count>',
    `the most rows that a table shows, or all (default: ${TERMINAL_ROWS} on a terminal, otherwise all)`,
    rowCount,
  )
  .option('--timing', 'print the time of each statement')
  .option('--threads <count>', 'the most threads that a query uses (default: one for each core)', wholeNumber)
  .option('--memory-limit <size>', 'the most memory that a query holds, such as 2G', byteCount)
  .option('--time-zone <zone>', 'the zone of now() and of TIMESTAMP WITH TIME ZONE')
  .option('--allow-files <folder>', 'let SQL read and write only here; may be repeated', collect)
  .option(
    '--allow-urls <prefix>',
    'let SQL open only these URLs; may be repeated (default: all, or none if files are restricted)',
    collect,
  )
  .option('--cluster <url>', 'run queries on a Spark cluster, such as sc://127.0.0.1:15002')
  .option('--no-files', 'let SQL read and write no file')
  .addHelpText('after', `\nExample:\n  sinter -c "SELECT city, count(*) FROM 'users.csv' GROUP BY city" --format csv`)
  .showHelpAfterError('(sinter --help lists the options)')
  .enablePositionalOptions()
  .action(runSql);

addBuildCommands(program);
addUiCommand(program);

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader that has enough, such as `head`, closes the pipe.
  if (error.code !== 'EPIPE') report(`IO error: Cannot write the result: ${error.message}`);
  process.exit(error.code === 'EPIPE' ? 0 : 1);
});

await program.parseAsync().catch((error) => {
  const { code, message } = toQueryError(error);
  report(`${code} error: ${message}`);
  process.exitCode = 1;
});
