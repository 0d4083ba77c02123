// With SCREENSHOT=docs/playground.png in the environment, this also takes the picture for the docs.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { SessionContext } from 'sinter-sql';
import { launchChromium } from './chromium.js';
import { PlaygroundPage, startPlayground } from './playground-page.js';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
const CITIES = fileURLToPath(new URL('../functions/cities.csv', import.meta.url));

describe('the playground', () => {
  let browser, user;
  before(async () => {
    browser = await launchChromium();
  });
  after(() => browser?.close());
  afterEach(() => assert.deepEqual(user.faults, []));

  describe('with the flights', () => {
    let server, address;
    before(async () => {
      ({ server, address } = await startPlayground());
      user = await PlaygroundPage.open(browser, { deviceScaleFactor: process.env.SCREENSHOT ? 1.25 : 1 });
      await user.page.route('**/flights.parquet', (route) => route.abort(), { times: 1 });
      await user.visit(address);
    });
    after(async () => {
      server?.kill();
      await user?.page.close();
    });

    it('fetches the sample again after a failure, and shows a result, a chart, pipelines and code', async () => {
      assert.match(user.faults.pop(), /Failed to load resource/);
      assert.deepEqual([await user.notices(), await user.tables()], [[], ['flights3,000,000 rows']]);
      assert.equal(await user.page.locator('tbody tr').count(), 19);
      assert.equal(await user.page.locator('#chart .bar').count(), 19);
      assert.match((await user.texts('.pipeline'))[0], /flights.*3,000,000.* ms/s);
      assert.match((await user.texts('#code .chosen')).join('\n'), /function \w+\(/);
      if (process.env.SCREENSHOT) await user.page.screenshot({ path: process.env.SCREENSHOT });
    });

    it('draws a chart for each example, and counts the rows of a common table', async () => {
      for (const example of await user.page.locator('#examples button').all()) {
        await example.click();
        await user.idle();
        const title = await example.textContent();
        assert.deepEqual(await user.notices(), []);
        assert.ok((await user.page.locator('#chart .bar, #chart .point').count()) >= 8, title);
        if (title === 'Routes slower one way')
          assert.match((await user.texts('.pipeline')).join(), /keep as routes1,042/);
      }
    });

    it('stops a query, UPDATE, DELETE and CREATE TABLE AS, and nothing changes', async () => {
      const state = 'SELECT count(*), sum(delay) FROM flights';
      const before = await user.run(state);
      const slow = 'length(md5(repeat(origin || CAST(date AS VARCHAR), 20))) + distance';
      for (const sql of [
        'SELECT count(*) FROM flights a JOIN flights b ON a.delay < b.distance',
        `UPDATE flights SET delay = ${slow}`,
        `DELETE FROM flights WHERE ${slow} > 500`,
        `CREATE TABLE more AS SELECT ${slow} FROM flights`,
      ]) {
        await user.start(sql);
        await user.waitForStatus('Running');
        await user.press('Stop');
        await user.idle();
        assert.match((await user.notices())[0], /^Stopped/, sql);
      }
      assert.deepEqual([await user.run(state), await user.tables()], [before, ['flights3,000,000 rows']]);
    });

    it('keeps the answer when Stop comes while pipelines are measured', async () => {
      await user.page.evaluate(() => {
        const status = document.getElementById('status');
        const watch = new MutationObserver(() => {
          if (!status.value.startsWith('Measuring')) return;
          watch.disconnect();
          document.getElementById('run').click();
        });
        watch.observe(status, { childList: true });
      });
      assert.deepEqual(await user.run('SELECT count(*) FROM range(5000000) WHERE value % 5 = 0'), ['1000000']);
      assert.deepEqual([await user.notices(), await user.texts('.pipeline')], [[], []]);
    });

    it('serves nothing but its own files', async () => {
      for (const path of ['package.json', 'cli.js', 'files/0', '..%2Fpackage.json'])
        assert.equal((await fetch(address + path)).status, 404);
    });
  });

  describe('with a file of its own', () => {
    let server, address;
    before(async () => {
      ({ server, address } = await startPlayground(CITIES));
    });
    beforeEach(async () => {
      user = await PlaygroundPage.open(browser);
      await user.visit(address);
    });
    afterEach(() => user.page.close());
    after(() => server?.kill());

    it('keeps the query over a reload and in a link, which may only read', async () => {
      assert.deepEqual(
        [await user.tables(), await user.editorText()],
        [['cities2 rows'], 'SELECT * FROM cities LIMIT 100'],
      );
      const sql = 'SELECT count(*) AS "100% & #1" FROM cities';
      await user.run(sql);
      await user.page.reload();
      await user.idle();
      assert.deepEqual([await user.editorText(), await user.texts('td')], [sql, ['2']]);
      await user.type('DELETE FROM cities');
      await user.page.reload();
      await user.idle();
      await user.press('Copy link');
      const other = await PlaygroundPage.open(browser);
      await other.visit(await user.page.evaluate(() => navigator.clipboard.readText()));
      assert.deepEqual([await other.editorText(), await other.tables()], ['DELETE FROM cities', ['cities2 rows']]);
      assert.match((await other.notices())[0], /waits for Run/);
      await other.page.close();
    });

    it('completes names, undoes, and marks a mistake', async () => {
      await user.run('CREATE TABLE people ("firstName" TEXT)');
      await user.type('SELECT ');
      await user.page.keyboard.type('firstN');
      await user.page.getByRole('option', { name: /firstName/ }).click();
      assert.equal(await user.editorText(), 'SELECT "firstName"');
      await user.press('Show cities');
      await user.idle();
      await user.page.getByLabel('SQL').press('Control+Z');
      assert.equal(await user.editorText(), 'SELECT "firstName"');
      await user.run('SELECT 1;\nSELECT frstName FROM people');
      assert.match((await user.notices())[0], /frstname.*firstName.*line 2.*statement 2/s);
      assert.deepEqual(await user.texts('.cm-lintRange-error'), ['frstName']);
    });

    it('copies and downloads every row', async () => {
      await user.run("SELECT value AS n, 'é' AS word FROM range(600) ORDER BY n");
      await user.press(/^Copy$/);
      await user.page.locator('#copy.done').waitFor();
      const copied = (await user.page.evaluate(() => navigator.clipboard.readText())).trimEnd().split('\n');
      assert.deepEqual([copied.length, copied[0], copied.at(-1)], [601, 'n\tword', '599\té']);
      for (const format of ['CSV', 'JSON', 'Parquet']) {
        const [download] = await Promise.all([user.page.waitForEvent('download'), user.press(`Download ${format}`)]);
        assert.equal(download.suggestedFilename(), `result.${format.toLowerCase()}`);
        const rows = await (await new SessionContext().read(readFileSync(await download.path()), { format })).toArray();
        assert.deepEqual([rows.length, rows.at(-1)], [600, { n: 599, word: 'é' }], format);
      }
    });

    it('keeps a typed query when a file is dropped, and its names and cells as text', async () => {
      const markup = '<img src=x onerror=alert(1)>';
      await user.type('SELECT 1 -- mine');
      await user.drop({ 'My Notes.csv': `<b>name</b>,n\n${markup},1\nplain,2\n` }, '.cm-content');
      assert.deepEqual(
        [await user.editorText(), await user.texts('td')],
        ['SELECT 1 -- mine', [markup, '1', 'plain', '2']],
      );
      assert.match((await user.texts('th'))[0], /^<b>name<\/b>/);
      assert.equal(await user.page.locator('#result img, th b, #code b, #tables b').count(), 0);
    });

    it('loads each good file under a name of its own, with every warning', async () => {
      const doubtful = 'day\n01/02/2024\n03/04/2024\n';
      await user.drop({
        'orders.csv': doubtful,
        'broken.parquet': 'PAR1',
        'orders.json': '[{"a": 1}]',
        'places.geojson': '{\n  "type": "FeatureCollection",\n  "features": []\n}',
        'days.csv': doubtful,
      });
      assert.deepEqual(await user.tables(), [
        'cities2 rows',
        'orders2 rows',
        'orders_json1 row',
        'places1 row',
        'days2 rows',
      ]);
      assert.match((await user.texts('.notice.error')).join(), /broken\.parquet/);
      assert.deepEqual(
        (await user.texts('.notice.warning')).map((text) => /orders|days/.exec(text)?.[0]),
        ['orders', 'days'],
      );
      assert.deepEqual(await user.run('SELECT type FROM places'), ['FeatureCollection']);
    });

    it('takes options for a file that fails, and for one that was read wrongly', async () => {
      await user.drop({ 'short.csv': 'a,b,c\n1,2,3\n4,5,6\n7\n' });
      await user.press('Set options for short.csv');
      await user.page.getByLabel('Other options').fill('truncatedRows = true');
      await user.press(/^Load$/);
      await user.idle();
      assert.deepEqual([await user.notices(), (await user.tables())[1]], [[], 'short3 rows']);
      await user.press('Options short');
      await user.page.getByLabel('Header').selectOption('no');
      await user.press(/^Load$/);
      await user.idle();
      assert.deepEqual(await user.tables(), ['cities2 rows', 'short4 rows']);
    });

    it('stops loading a file, which then is no table', async () => {
      await user.startDrop({ 'long.csv': ['1,a word,2024-01-01\n', 5e6] });
      await user.waitForStatus('Reading long.csv');
      await user.press('Stop');
      await user.idle();
      assert.deepEqual(
        [await user.notices(), await user.tables()],
        [['Stopped: long.csv was not loaded.'], ['cities2 rows']],
      );
    });

    it('starts a new result at its first row', async () => {
      await user.run('SELECT * FROM range(400)');
      await user.page.locator('tbody tr').last().scrollIntoViewIfNeeded();
      await user.run('SELECT -value FROM range(400)');
      assert.equal(await user.page.locator('#rows').evaluate(({ scrollTop }) => scrollTop), 0);
    });

    it('follows CREATE, DELETE and DROP in its list, and removes a table', async () => {
      await user.run(
        'CREATE TABLE t AS SELECT * FROM range(5); CREATE VIEW v AS SELECT 1; DELETE FROM t WHERE value < 2',
      );
      assert.deepEqual(await user.tables(), ['cities2 rows', 't3 rows', 'vview']);
      await user.run('DROP TABLE t');
      await user.press('Remove v');
      await user.idle();
      assert.deepEqual(await user.tables(), ['cities2 rows']);
    });

    it('shows cells as the command prints them, and long text whole on demand', async () => {
      const sql = `SELECT arrow_cast(90, 'Duration(Second)') AS a, CAST(1.1 AS FLOAT) AS b, 9007199254740993 AS c,
        arrow_cast(1500000, 'Timestamp(Microsecond, Some("Europe/Oslo"))') AS d, TIMESTAMP '2024-01-01 00:00:00.123456' AS e`;
      const printed = execFileSync(process.execPath, [CLI, '-c', sql], { encoding: 'utf8' }).split('\n')[3];
      assert.deepEqual(
        await user.run(sql),
        printed
          .split('|')
          .slice(1, -1)
          .map((cell) => cell.trim()),
      );
      await user.run("SELECT repeat('word ', 400) || 'end'");
      await user.page.locator('td button').click();
      assert.equal(await user.page.getByRole('dialog').locator('pre').textContent(), `${'word '.repeat(400)}end`);
    });

    it('puts the table above the chart in a narrow window, and scrolls to them', async () => {
      await user.page.setViewportSize({ width: 390, height: 640 });
      await user.run('SELECT value AS n, value * 7 AS seven, 1234567890123 + value AS total FROM range(5) ORDER BY n');
      const [rows, chart, cell] = await Promise.all(
        ['#rows', '#chart', 'tbody tr:first-child td:last-child'].map((selector) =>
          user.page.locator(selector).boundingBox(),
        ),
      );
      assert.ok(rows.y + rows.height <= chart.y + 1 && chart.height > 100, 'the chart is below');
      assert.ok(cell.x + cell.width <= 390 && cell.y >= 0 && cell.y + cell.height <= 640, 'the last column is in view');
      assert.equal(await user.page.evaluate(() => document.documentElement.scrollWidth), 390);
    });
  });
});
