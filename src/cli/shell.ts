import { createInterface } from 'node:readline';
import { splitStatements } from '../sql/index.js';
import { complete } from './completion.js';
import { HISTORY_SIZE, loadHistory, saveHistory } from './history.js';
import { TEXT_OUTPUTS } from './output.js';
import { type Runner, report } from './runner.js';
import { runFile } from './scripts.js';

const PROMPT = 'sinter> ';
const CONTINUATION = '   ...> ';

const HELP = `End a statement with a semicolon. Tab completes names, and Ctrl-C stops a query.
  \\d              list the tables and views
  \\d NAME         list the columns of a table, or of a 'file'
  \\i FILE         run the statements in a file
  \\format NAME    print results as ${TEXT_OUTPUTS.join(', ')}
  \\maxrows N|all  show at most N rows of a table
  \\timing         turn the timing off or on
  \\?              show this text
  \\q              leave`;

async function runCommand(runner: Runner, line: string): Promise<void> {
  const [, command, argument] = /^(\S+)\s*(.*?)$/s.exec(line) as RegExpExecArray;
  const { display } = runner;
  const format = TEXT_OUTPUTS.find((name) => name === argument);
  if (command === '\\d' && argument) await runner.runScript(`DESCRIBE ${argument}`);
  else if (command === '\\d') {
    await runner.runScript(`SELECT table_schema, table_name, table_type FROM information_schema.tables
      WHERE table_schema <> 'information_schema' ORDER BY 1, 2`);
  } else if (command === '\\i' && argument) await runFile(runner, argument);
  else if (command === '\\format' && format) display.format = format;
  else if (command === '\\maxrows' && /^(\d+|all)$/.test(argument)) {
    display.maxRows = argument === 'all' ? Infinity : Number(argument);
  } else if (command === '\\timing') {
    display.timing = argument === '' ? !display.timing : argument === 'on';
    report(`Timing is ${display.timing ? 'on' : 'off'}.`);
  } else report(['\\?', '\\h', 'help'].includes(command) ? HELP : `Cannot read '${line}'.\n${HELP}`);
}

/** A statement of several lines is recalled as one, unless joining its lines could change its meaning. */
function historyEntries(lines: readonly string[]): string[] {
  const staysApart = lines.some((line) => line.includes('--') || line.split(/['"]/).length % 2 === 0);
  const trimmed = lines.map((line) => line.trim()).filter(Boolean);
  return staysApart ? trimmed.reverse() : [trimmed.join(' ')];
}

/** Reads statements from the terminal until it is told to leave. */
export async function runShell(runner: Runner, version: string): Promise<void> {
  const history = loadHistory();
  let pending: string[] = [];
  let isOpen = true;
  const terminal = createInterface({
    input: process.stdin,
    output: process.stderr,
    history,
    historySize: HISTORY_SIZE,
    prompt: PROMPT,
    completer: (line: string) => complete(runner.context.state(), line),
  });
  const prompt = (): void => {
    terminal.setPrompt(pending.length > 0 ? CONTINUATION : PROMPT);
    if (isOpen) terminal.prompt(true);
  };
  const remember = (lines: readonly string[]): void => {
    history.unshift(...historyEntries(lines).filter((entry, index) => index > 0 || entry !== history[0]));
    history.length = Math.min(history.length, HISTORY_SIZE);
    saveHistory(history);
  };
  // Whole statements are remembered, so the single line that readline has just added is taken back.
  let remembered = history.slice();
  terminal.on('history', () => history.splice(0, history.length, ...remembered));
  terminal.on('close', () => {
    isOpen = false;
  });
  terminal.on('SIGINT', () => {
    if (runner.cancel()) return;
    pending = [];
    terminal.write(null, { ctrl: true, name: 'e' });
    terminal.write(null, { ctrl: true, name: 'u' });
    process.stderr.write('^C\n');
    prompt();
  });

  report(`Sinter ${version}. Type \\? for help and \\q to leave.`);
  prompt();
  for await (const line of terminal) {
    const command = pending.length === 0 ? line.trim().replace(/;+$/, '') : '';
    if (/^(\\q|quit|exit)$/i.test(command)) break;
    pending.push(line);
    const isCommand = command.startsWith('\\') || command === 'help';
    const script = pending.join('\n');
    const last = splitStatements(script).at(-1);
    if (isCommand || !last || last.terminated) {
      if (isCommand || last) remember(pending);
      remembered = history.slice();
      pending = [];
      await (isCommand ? runCommand(runner, command) : runner.runScript(script));
    }
    prompt();
  }
  terminal.close();
}
