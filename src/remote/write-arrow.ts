import { RecordBatch, RecordBatchStreamWriter, Schema } from 'apache-arrow';

/** apache-arrow merges the types of fields that share a name as it reads them, so a repeat is named as in row objects. */
function withDistinctNames({ fields }: Schema): Schema {
  const taken = new Set(fields.map(({ name }) => name));
  const seen = new Set<string>();
  const renamed = fields.map((field) => {
    let { name } = field;
    for (let count = 1; seen.has(field.name) && taken.has(name); count++) name = `${field.name}:${count}`;
    seen.add(field.name);
    taken.add(name);
    return field.clone({ name });
  });
  return new Schema(renamed);
}

export function streamOf(batches: readonly RecordBatch[]): Uint8Array {
  const schema = withDistinctNames(batches[0].schema);
  const renamed = batches.map(({ data }) =>
    Object.assign(new RecordBatch(new Schema([]), undefined), { schema, data }),
  );
  return RecordBatchStreamWriter.writeAll(renamed).toUint8Array(true);
}
