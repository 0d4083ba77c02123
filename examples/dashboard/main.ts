import { connect } from 'sinter-sql/worker';
import flightsUrl from '../../node_modules/vega-datasets/data/flights-3m.parquet?url';
import type { Airport, Request, View } from './engine.js';
import { type Axis, Histogram } from './histogram.js';
import { BINS, type Brushes, DIMENSIONS, type Dimension } from './queries.js';

const SHOWN_AIRPORTS = 12;
const dayName = new Intl.DateTimeFormat('en-US', { month: 'short', day: 'numeric', timeZone: 'UTC' });

const AXES: Record<Dimension, Axis> = {
  hour: { title: 'Time of day', label: (bin) => `${bin}:00`, ticks: [0, 6, 12, 18] },
  delay: { title: 'Delay, minutes', label: (bin) => `${5 * bin - 60}`, ticks: [0, 12, 24, 36], open: [true, true] },
  distance: { title: 'Distance, miles', label: (bin) => `${50 * bin}`, ticks: [0, 20, 40], open: [false, true] },
  day: { title: 'Date', label: (bin) => dayName.format(Date.UTC(2001, 0, 1 + bin)), ticks: [0, 31, 59, 90, 120, 151] },
};

const byId = (id: string) => document.getElementById(id) as HTMLElement;
const remote = connect(new Worker(new URL('./engine.ts', import.meta.url), { type: 'module' }));
const brushes: Brushes = {};
const stale = new Set(DIMENSIONS);
let isWorking = true;

const charts = new Map(
  DIMENSIONS.map((name) => [
    name,
    new Histogram(byId(name), AXES[name], BINS[name], (brush) => {
      brushes[name] = brush;
      for (const other of DIMENSIONS) if (other !== name) stale.add(other);
      refresh().catch(showFailure);
    }),
  ]),
);

function showAirports(airports: readonly Airport[]): void {
  const flights = airports.reduce((sum, airport) => sum + airport.flights, 0);
  const minutes = airports.reduce((sum, airport) => sum + airport.flights * airport.delay, 0);
  byId('count').textContent = flights.toLocaleString('en-US');
  byId('mean').textContent = flights > 0 ? `${(minutes / flights).toFixed(1)} min` : '–';
  const busiest = airports.toSorted((a, b) => b.flights - a.flights).slice(0, SHOWN_AIRPORTS);
  const rows = busiest.map(({ origin, flights, delay }) => {
    const row = document.createElement('tr');
    row.style.setProperty('--share', `${(100 * flights) / busiest[0].flights}%`);
    for (const text of [origin, flights.toLocaleString('en-US'), delay.toFixed(1)]) row.insertCell().textContent = text;
    return row;
  });
  byId('airports').replaceChildren(...rows);
}

/** One request is under way at a time. The moves that come meanwhile are answered together, by the next. */
async function refresh(): Promise<void> {
  if (isWorking) return;
  isWorking = true;
  document.body.ariaBusy = 'true';
  try {
    while (stale.size > 0) {
      const request: Request = { brushes, charts: [...stale] };
      stale.clear();
      const { histograms, airports, milliseconds } = await remote.call<View>('view', request);
      for (const name of request.charts) charts.get(name)?.draw(histograms[name] as Float64Array);
      showAirports(airports);
      byId('time').textContent = `${milliseconds.toFixed(0)} ms`;
    }
  } finally {
    isWorking = false;
    document.body.ariaBusy = 'false';
  }
}

function showFailure(error: Error): void {
  byId('hint').textContent = error.message;
}

byId('reset').addEventListener('click', () => {
  for (const chart of charts.values()) chart.setBrush(undefined);
});

remote
  .call('load', new URL(flightsUrl, location.href).href)
  .then(() => {
    byId('hint').textContent = 'Drag across any chart to filter the others.';
    isWorking = false;
    return refresh();
  })
  .catch(showFailure);
