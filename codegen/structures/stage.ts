import type { ColumnId } from '../../src/plan/expr.js';
import { narrowed, type Row } from '../expressions/row.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import type { Consumer } from '../pipelines/produce.js';
import { RowLayout } from './row-layout.js';
import { RowStoreCode } from './row-store.js';

/**
 * Goes on with `consume` where rows have not been multiplied yet: in this pipeline or, through a stage, in the next.
 * With one multiplying operator in a pipeline, the work for one row of its source is bounded, so it can pause.
 */
export function beforeMultiplying(
  row: Row,
  needs: ReadonlySet<ColumnId>,
  out: PipelineWriter,
  consume: Consumer,
): void {
  if (!out.multiplies) {
    consume(row, out);
    return;
  }
  const stage = new RowStoreCode(out.module, 'stage', true);
  const kept = narrowed(row, needs);
  const layout = new RowLayout(stage, kept, out);
  layout.append(out, kept);
  out.describe('stage');
  const next = stage.pipeline({ label: 'staged rows' }, (inner, entry) => consume(layout.read(entry), inner));
  out.feeds = { stage, next: () => next };
}
