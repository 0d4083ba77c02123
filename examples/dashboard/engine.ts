// The worker. It holds the flights, and answers each move of a brush with one message.

import { SessionContext } from 'sinter-sql';
import { type CallContext, serve } from 'sinter-sql/worker';
import { airportsQuery, BINNING, BINS, type Brushes, type Dimension, histogramQuery } from './queries.js';

export interface Airport {
  readonly origin: string;
  readonly flights: number;
  readonly delay: number;
}

export interface Request {
  readonly brushes: Brushes;
  /** The charts that are out of date. */
  readonly charts: readonly Dimension[];
}

export interface View {
  readonly histograms: Partial<Record<Dimension, Float64Array>>;
  readonly airports: readonly Airport[];
  readonly milliseconds: number;
}

const ctx = new SessionContext();

async function load(url: string): Promise<void> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  await ctx.registerParquet('source', await response.blob());
  await ctx.exec(`${BINNING}; DROP TABLE source`);
}

async function view({ brushes, charts }: Request, { signal }: CallContext): Promise<View> {
  const start = performance.now();
  const histograms: View['histograms'] = {};
  for (const name of charts) {
    const counts = new Float64Array(BINS[name]);
    const rows = await ctx.query<{ bin: number; flights: number }>(histogramQuery(name, brushes), { signal });
    for (const { bin, flights } of rows) counts[bin] = flights;
    histograms[name] = counts;
  }
  const airports = await ctx.query<Airport>(airportsQuery(brushes), { signal });
  return { histograms, airports, milliseconds: performance.now() - start };
}

serve(ctx, { calls: { load, view } });
