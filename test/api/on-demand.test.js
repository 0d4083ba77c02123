import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';

/** Gives the value of an expression in a process that has loaded nothing yet. */
function inFreshProcess(setup, expression) {
  const program = `import { SessionContext } from 'sinter-sql';
    const context = new SessionContext();
    ${setup};
    console.log(JSON.stringify(${expression}));`;
  const options = { cwd: new URL('.', import.meta.url), encoding: 'utf8' };
  return JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', program], options));
}

describe('What is loaded on demand', () => {
  it('describes a function to SHOW FUNCTIONS', () => {
    const [{ description }] = inFreshProcess('', `await context.query("SHOW FUNCTIONS LIKE 'gcd'")`);
    assert.match(description, /^The greatest common divisor/);
  });

  it('describes every function to a synchronous scan of the information schema', () => {
    const descriptions = inFreshProcess(
      `await context.exec('SET datafusion.catalog.information_schema = true')`,
      `(await context.prepare('SELECT description FROM information_schema.routines')).run()`,
    );
    assert.ok(descriptions.length > 300 && descriptions.every(({ description }) => description.endsWith('.')));
  });
});
