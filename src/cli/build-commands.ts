// The subcommands that belong to an application's build.

import type { Command } from 'commander';
import type { FilesRequest } from '../aot/compile-files.js';

type Flags = Omit<FilesRequest, 'inputs'>;

function overQueries(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<queries...>', '.sql files, each with one query')
    .option('--schema <path>', 'a file of CREATE TABLE statements')
    .option('--functions <path>', 'the signatures of your scalar functions: a JSON list, or a module that exports one')
    .option('--keep-case', 'let unquoted names keep their capitals');
}

export function addBuildCommands(program: Command): void {
  overQueries(
    program,
    'compile',
    'compile queries ahead of time into one self-contained ES module, with its declarations',
  )
    .requiredOption('-o, --out <path>', 'the module to write')
    .option('--minify', 'make the module as small as it can be')
    .action(async (inputs: string[], flags: Flags) => {
      await (await import('../aot/compile-files.js')).compileFiles({ inputs, ...flags });
    });

  overQueries(program, 'types', 'declare the parameters and rows of queries that the engine runs')
    .requiredOption('-o, --out <path>', 'the declaration file to write')
    .action(async (inputs: string[], flags: Flags) => {
      await (await import('../aot/declare-files.js')).declareFiles({ inputs, ...flags });
    });
}
