// Answers its parent's queries over files, each in a new context, through the public API and under production's sizes.

import { SessionContext } from 'sinter-sql';
import { registerStored } from './file-tables.js';
import { publicRowsOf } from './subject.js';

async function answer({ sql, asArrow, tables }) {
  try {
    const context = new SessionContext({ threads: 2, onWarning() {} });
    for (const stored of tables) await registerStored(context, stored);
    return { rows: await publicRowsOf(await context.sql(sql), { asArrow }) };
  } catch ({ code, message, stack }) {
    return { error: { code, message, stack } };
  }
}

process.on('message', async (requests) => {
  const answers = [];
  for (const request of requests) answers.push(await answer(request));
  process.send(answers);
});
