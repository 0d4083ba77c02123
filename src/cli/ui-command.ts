import { type Command, InvalidArgumentError } from 'commander';

const DEFAULT_PORT = '5280';

function portNumber(text: string): string {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError('It must be from 0 to 65535.');
  return text;
}

export function addUiCommand(program: Command): void {
  program
    .command('ui')
    .description('serve the playground on this machine, with these files as its tables')
    .argument('[files...]', 'CSV, JSON, Parquet, Arrow or Avro files')
    .option('--port <number>', `0 takes any free one (default: PORT, or ${DEFAULT_PORT})`, portNumber)
    .action(async (files: string[], { port = process.env.PORT || DEFAULT_PORT }: { port?: string }) => {
      const { servePlayground } = await import('./ui-server.js');
      console.log(`The playground is at ${await servePlayground(files, Number(port))}`);
    });
}
