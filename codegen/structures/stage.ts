import type { Code } from '../code/code.js';
import type { Row } from '../expressions/row.js';
import { narrowed } from '../expressions/row.js';
import type { Needs } from '../physical/plan.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import type { Consumer } from '../pipelines/produce.js';
import { MOST_COPIED_TEXTS, RowLayout } from './row-layout.js';
import { RowStoreCode } from './row-store.js';

/** Ends a pipeline in a stage, and gives the next one, which hands the rows to `consume`. `write` fills other slots. */
export function throughStage(
  stage: RowStoreCode,
  row: Row,
  out: PipelineWriter,
  consume: Consumer,
  write?: (entry: Code) => void,
): PipelineWriter {
  const layout = new RowLayout(stage, row, out, {
    copiesText: stage.sink?.paging !== undefined && row.size <= MOST_COPIED_TEXTS,
  });
  const entry = stage.append(out);
  write?.(entry);
  layout.write(out, entry, row);
  out.describe('stage');
  out.endIn(stage);
  return stage.pipeline({ label: 'staged rows' }, (inner, staged) => {
    inner.source = { row: layout.read(staged), at: (other) => layout.read(other), estimatedRows: 0 };
    consume(inner.source.row, inner);
  });
}

/**
 * Goes on with `consume` where rows have not been multiplied yet: in this pipeline or, through a stage, in the next.
 * With one multiplying operator in a pipeline, the work for one row of its source is bounded, so it can pause.
 */
export function beforeMultiplying(row: Row, needs: Needs, out: PipelineWriter, consume: Consumer): void {
  if (out.fansOut) throughStage(new RowStoreCode(out.module, 'stage', 'stage'), narrowed(row, needs), out, consume);
  else consume(row, out);
}
