import assert from 'node:assert/strict';
import * as temporal from '../../dist/runtime/temporal/index.js';

const DAY = 86_400_000;

describe('the calendar', () => {
  it("agrees with JavaScript's Date", () => {
    const everyDay = Array.from({ length: 3000 }, (_, index) => 10_000 + index);
    const farAndWide = Array.from({ length: 20_000 }, (_, index) => (index - 10_000) * 9497);
    for (const days of [...everyDay, ...farAndWide]) {
      const date = new Date(days * DAY);
      const civil = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
      assert.deepEqual([temporal.yearOfDays(days), temporal.monthOfDays(days), temporal.dayOfMonth(days)], civil);
      assert.equal(temporal.dayOfWeek(days), date.getUTCDay());
      assert.equal(temporal.daysFromCivil(...civil), days);
      assert.equal(temporal.tryParseDate(temporal.formatDate(days)), days);
    }
  });
});

describe('a named time zone', () => {
  for (const name of ['America/New_York', 'Australia/Lord_Howe', 'Pacific/Apia']) {
    it(`shows the wall clock that Intl shows in ${name}`, () => {
      const zone = temporal.timeZone(name);
      const format = new Intl.DateTimeFormat('sv-SE', { timeZone: name, dateStyle: 'short', timeStyle: 'medium' });
      for (let seconds = 1_293_840_000; seconds < 1_335_000_000; seconds += 36_001) {
        const local = temporal.toWallClock(seconds, 1, zone);
        assert.equal(temporal.formatTimestamp(local, 1), format.format(seconds * 1000).replace(' ', 'T'));
        assert.equal(temporal.toWallClock(temporal.nearWallClock(local, 1, zone), 1, zone), local);
      }
    });
  }
});
