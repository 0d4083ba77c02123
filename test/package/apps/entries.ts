// Compiled as an ES module and as CommonJS, with declarations of its own.

import { Kysely } from 'kysely';
import type { Plugin as RollupPlugin } from 'rollup';
import { col, SessionContext } from 'sinter-sql';
import { bundle } from 'sinter-sql/aot';
import { sinter as forEsbuild } from 'sinter-sql/esbuild';
import * as f from 'sinter-sql/functions';
import { SinterDialect } from 'sinter-sql/kysely';
import { sinter as forRollup } from 'sinter-sql/rollup';
import { sinter as forVite } from 'sinter-sql/vite';
import { sinter as forWebpack } from 'sinter-sql/webpack';
import { connect } from 'sinter-sql/worker';
import type { PluginOption } from 'vite';
import type { WebpackPluginInstance } from 'webpack';

const context = new SessionContext();
export const total = f.sum(col('x').add(1)).alias('total');
export const frame = context
  .readTable([{ x: 1, at: new Date() }])
  .groupBy('at')
  .agg(total);
export const grouped = frame.groupBy('at');
export const rows = frame.toArray();
export const query = context.prepare('SELECT 1');
export const db = new Kysely<{ t: { x: number } }>({ dialect: new SinterDialect({ context }) });
export const plugins: [RollupPlugin, PluginOption, WebpackPluginInstance] = [forRollup(), forVite(), forWebpack()];
export const remote = connect(new Worker('engine.js'));
console.log(bundle, forEsbuild());
// @ts-expect-error
context.sql(1);
