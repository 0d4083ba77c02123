import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { SessionContext } from 'sinter-sql';
import { scratchFolder } from '../../support/scratch-folder.js';

describe('a message that advises an option', () => {
  const scratch = scratchFolder();
  const messagesOf = async (run) => {
    const messages = [];
    const ctx = new SessionContext({ onWarning: (message) => messages.push(message) });
    await run(ctx).catch((error) => messages.push(error.message));
    return messages;
  };

  for (const [option, format, text, given = ''] of [
    ['infer_all', 'csv', 'a|b\n1|2\nx|3\ny|4\n', ", sep => '|', schema_infer_max_rec => 1"],
    ['infer_all', 'json', '{"a":1}\n{"a":1.5}\n', ', schema_infer_max_rec => 1'],
    ['date_order', 'csv', 'day,n\n01/02/2024,1\n'],
    ['date_format', 'csv', 'day,n\n01/02/24,1\n'],
    ['decimal_separator', 'csv', 'a;b\n1,234;x\n'],
    ['null_value', 'csv', "a,b\n1,1\n2,2\nit's gone,3\n"],
    ['null_value', 'csv', 'a,b\n1,1\n?!,3\n', ", schema => {a: 'INT', b: 'DECIMAL(9, 2)'}"],
    ['has_header', 'csv', '1,2\n3,4\n'],
    ['truncated_rows', 'csv', 'a,b\n1,2\n3\n'],
    ['skip_empty_rows', 'csv', 'a,b\n1,2\n,\n3,4\n'],
    ['quote', 'csv', 'a,b\n1,x\n2,"y\n'],
    ['encoding', 'csv', Buffer.from('a,b\n1,\xe9\n', 'latin1')],
    ['column_types', 'json', '{"a":1,"b":1}\n{"a":"x"}\n', ", types => {b: 'INT'}"],
    ['newline_delimited', 'json', '[1]\n[2]\n'],
    ['ignore_errors', 'json', '{"a":1}\n{"a\n'],
    ['ignore_errors', 'csv', 'a,b\n1,2\n1,2\n3,4,5\n'],
  ]) {
    it(`shows a call of read_${format} with ${option} that settles it`, async () => {
      writeFileSync(scratch("it's.txt"), text);
      const first = `FROM read_${format}($1${given})`;
      const [message] = await messagesOf((ctx) => ctx.query(first, [scratch("it's.txt")]));
      const [, call] = message.split('. Try: ');
      assert.match(call, new RegExp(`${option} => `), message);
      const later = await messagesOf((ctx) => ctx.query(`FROM ${call}`));
      assert.deepEqual(
        later.filter((each) => !each.includes('passed over')),
        [],
      );
    });
  }

  it('shows JavaScript for bytes', async () => {
    const [message] = await messagesOf((ctx) => ctx.read(Buffer.from('day,n\n01/02/2024,1\n')));
    assert.ok(message.endsWith('Try: ctx.read(source, {"format":"csv","dateOrder":"dmy"})'), message);
  });
});
