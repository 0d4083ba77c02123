// The flights queries that Arquero can express, under the names that they have in workload.mjs.
import { desc, op } from 'arquero';

/** @type {Record<string, (tables: Record<string, import('arquero').ColumnTable>) => import('arquero').ColumnTable>} */
export const arqueroQueries = {
  'filtered count': ({ flights }) => flights.filter((d) => d.delay > 15 && d.distance < 1000).count(),
  'totals with nulls': ({ flights }) =>
    flights.rollup({
      late: op.valid('late_by'),
      minutes: op.sum('late_by'),
      mean_kilometres: op.mean('kilometres'),
      least: op.min('delay'),
      most: op.max('delay'),
    }),
  'count distinct': ({ flights }) =>
    flights.rollup({ minutes: op.distinct('departed'), origins: op.distinct('origin') }),
  'count distinct by group': ({ flights }) =>
    flights
      .groupby('origin')
      .rollup({ destinations: op.distinct('destination') })
      .orderby(desc('destinations'), 'origin')
      .slice(0, 10),
  'busiest routes': ({ flights }) =>
    flights
      .groupby('origin', 'destination')
      .rollup({ n: op.count(), mean_delay: op.mean('delay') })
      .orderby(desc('n'), 'origin', 'destination')
      .slice(0, 10),
  'top rows': ({ flights }) =>
    flights
      .select('delay', 'departed', 'origin', 'destination')
      .orderby(desc('delay'), 'departed', 'origin', 'destination')
      .slice(0, 100),
  like: ({ flights }) =>
    flights
      .filter((d) => op.includes(d.origin_name, 'International'))
      .groupby('origin_city')
      .count()
      .orderby(desc('count'), 'origin_city')
      .slice(0, 10),
  'by day': ({ flights }) =>
    flights
      .groupby({ day: (d) => d.departed - (d.departed % 86400000) })
      .rollup({ n: op.count(), mean_late: op.mean('late_by') })
      .orderby('day'),
  'join by state': ({ flights, airports }) =>
    flights
      .select('destination', 'origin_latitude')
      .join(airports.select('iata', 'state', 'latitude'), ['destination', 'iata'])
      .groupby('state')
      .rollup({ n: op.count(), mean_degrees: (d) => op.mean(op.abs(d.latitude - d.origin_latitude)) })
      .orderby('state'),
  'rank in group': ({ flights }) =>
    flights
      .select('origin', 'delay')
      .groupby('origin')
      .orderby(desc('delay'))
      .derive({ place: op.rank() })
      .filter((d) => d.place <= 3)
      .ungroup()
      .orderby('origin', 'place'),
};
