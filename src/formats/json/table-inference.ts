import { type ColumnDefinition, UTF8 } from '../../types/sql-type.js';
import type { InferredTable, InputFile, ReadContext, TableInference } from '../file-format.js';
import { checkStatedNames, statedTypes } from '../text/column-types.js';
import { advised } from '../text/flaw.js';
import { sampleSize } from '../text/sample.js';
import { withText } from '../text/text-file.js';
import { BARE_COLUMN, estimatedRows, hasBareRecords, type Sample, takeSample } from './sample.js';
import { Shape } from './shape.js';

export interface JsonFindings {
  /** Some file has records that are not objects, so each record is the value of one column. */
  readonly isBare: boolean;
}

function inferFromSamples(samples: readonly Sample[], place: string, context: ReadContext): ColumnDefinition[] {
  const shapes = samples.map(({ shape }) => shape);
  const isComplete = samples.every((sample) => sample.isComplete);
  const fields = shapes.some(hasBareRecords) ? [{ name: BARE_COLUMN, shapes }] : Shape.fieldsOf(shapes);
  const stated = statedTypes(context.options);
  return fields.map(({ name, shapes }) => {
    const inferred = context.options.schemaInferMaxRec === 0 ? UTF8 : Shape.typeOf(shapes, isComplete);
    const kinds = new Set(shapes.flatMap((shape) => [...shape.kinds]));
    if (kinds.size > 1 && inferred === UTF8 && !stated.has(name)) {
      const found = [...kinds].map((kind) => `${kind}s`).join(' and ');
      context.warn(
        `${place}: the column ${name} has ${found}, so it is text. The columnTypes option gives it a type${advised(context, { columnTypes: { [name]: 'VARCHAR' } })}`,
      );
    }
    return { name, type: stated.get(name) ?? inferred, nullable: true };
  });
}

/** Infers the columns of several files from their samples taken together. */
export class JsonInference implements TableInference {
  readonly #context: ReadContext;
  readonly #samples: Sample[] = [];

  constructor(context: ReadContext) {
    this.#context = context;
  }

  add(file: InputFile): Promise<number> {
    return withText(file, this.#context, async (text) => {
      const sample = await takeSample(text, sampleSize(this.#context.options), this.#context);
      this.#samples.push(sample);
      return estimatedRows(text, sample);
    });
  }

  finish(place: string): InferredTable {
    const columns = inferFromSamples(this.#samples, place, this.#context);
    checkStatedNames(statedTypes(this.#context.options), columns, place);
    const findings: JsonFindings = { isBare: this.#samples.some(({ shape }) => hasBareRecords(shape)) };
    return { columns, findings };
  }
}
