import fc from 'fast-check';
import { DateTime } from 'luxon';
import { Dates } from './dates';

function table(cells = [], dialect = {}) {
  const dates = new Dates(dialect);
  cells.forEach((cell) => dates.learn(cell));
  return dates;
}

describe('dates in a table', () => {
  it('ask which of day and month comes first, unless the table or a flag says', () => {
    expect(() => table().day('03/04/2026')).toThrow('--date-order');
    expect(() => table(['13/01/2026', '01/13/2026']).day('03/04/2026')).toThrow('--date-order');
    expect(table(['03/25/2026 09:00']).day('03/04/2026')).toBe('2026-03-04');
    expect(table([], { dateOrder: 'dmy' }).day('03/04/2026')).toBe('2026-04-03');
  });

  it('ask which of a repeated hour is meant, and refuse a skipped one', () => {
    expect(() => table().time('2018-11-04 01:30')).toThrow('--repeated-hour');
    const read = (repeatedHour) => table([], { repeatedHour }).time('2018-11-04 01:30');
    expect([read('first'), read('second')]).toEqual([
      '2018-11-04T01:30:00-05:00',
      '2018-11-04T01:30:00-06:00',
    ]);
    expect(() => table().time('2018-03-11 02:30')).toThrow('skip in spring');
  });

  it.each([
    ['time', '43427.72', 'day number'],
    ['time', '43427', 'with a time of day'],
    ['day', '43427.5', 'is not a date'],
    ['day', '2018-02-30', 'is not a date'],
    ['day', '18-11-23', 'is not a date'],
    ['time', '2018-11-23', 'with a time of day'],
    ['time', '2018-11-23 13:00 PM', 'with a time of day'],
    ['month', 'Z8', 'which decade'],
    ['month', 'A18', 'is not a month'],
    ['month', '2018-12-18', 'is not a month'],
    ['month', '03/01/2019x', 'is not a month'],
  ])('refuse the %s %s', (kind, cell, reason) => {
    expect(() => table()[kind](cell)).toThrow(reason);
  });

  it.each([
    ['day', '43427', '2018-11-23'],
    ['month', '43435', '2018-12'],
    ['time', '43427.75', '2018-11-23T18:00:00-06:00'],
    ['time', '43427.7500000116', '2018-11-23T18:00:00.001-06:00'],
    ['time', '20181123T232000Z', '2018-11-23T23:20:00Z'],
    ...[
      '43427.7222222222',
      '43427,72222',
      '20181123;172000',
      '2018-11-23;17:20:00',
      '11/23/2018; 5:20 PM',
      '20181123 1720',
      '20181123172000',
      '2018-11-23-17.20.00',
    ].map((cell) => ['time', cell, '2018-11-23T17:20:00-06:00']),
  ])('read the %s %s as %s', (kind, cell, value) => {
    expect(table()[kind](cell)).toBe(value);
  });

  it('read a time in any usual form as that instant, or ask, but never misread it', () => {
    const days = [
      'yyyy-MM-dd',
      'yyyy/M/d',
      'M/d/yyyy',
      'dd/MM/yy',
      'dd.MM.yyyy',
      'd-MMM-yy',
      'MMMM d, yyyy',
      'EEE d MMM yyyy',
    ];
    const clocks = ['HH:mm', 'H:mm:ss', 'h:mm a', 'HH:mm:ss.SSSZZ', 'HH:mm ZZZZ', 'HH:mm ZZZ'];
    fc.assert(
      fc.property(
        fc.integer({ min: 21e6, max: 31e6 }),
        fc.constantFrom(...days),
        fc.constantFrom(...clocks),
        (minutes, day, clock) => {
          const time = DateTime.fromMillis(minutes * 60_000, { zone: 'America/Chicago', locale: 'en-US' });
          const read = () => Date.parse(table().time(time.toFormat(`${day} ${clock}`)));
          if (/^[Md]+\//.test(day) && time.day <= 12 && time.day !== time.month)
            expect(read).toThrow('--date-order');
          else if (time.getPossibleOffsets().length > 1 && !clock.includes('Z'))
            expect(read).toThrow('--repeated-hour');
          else expect(read()).toBe(time.toMillis());
        },
      ),
      { seed: 1, numRuns: 1_000 },
    );
  });

  it('read every month by its futures code', () => {
    expect([...'FGHJKMNQUVXZ'].map((code) => table().month(`${code}19`).slice(5)).join(' ')).toBe(
      '01 02 03 04 05 06 07 08 09 10 11 12',
    );
  });
});
