// Finds and runs the packages that the build uses.

import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

function folderOf(packageName) {
  return createRequire(import.meta.url)
    .resolve.paths(packageName)
    .map((modules) => path.join(modules, packageName))
    .find(existsSync);
}

export function licenceOf(packageName) {
  const folder = folderOf(packageName);
  const file = readdirSync(folder).find((name) => name.startsWith('LICENSE'));
  return `${packageName}\n\n${readFileSync(path.join(folder, file), 'utf8')}`;
}

export function runTool(packageName, command, args) {
  const folder = folderOf(packageName);
  const { bin } = JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8'));
  execFileSync(process.execPath, [path.join(folder, bin[command] ?? bin), ...args], { stdio: ['ignore', 2, 2] });
}
