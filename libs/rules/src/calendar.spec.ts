import { CLOSED_WEEKDAYS } from '#test/market-data';
import { isBusinessDay } from './calendar';
import { addDays, chicagoTime, dayOf, endOfDay, formatInstant, isDay, weekdayOf } from './time';

const BY_RULE = { closed: [], open: [] };

describe('the grain calendar', () => {
  it.each(Object.entries(CLOSED_WEEKDAYS))(
    'closes in %s on just the weekdays that had no corn price',
    (year, days) => {
      const closed = [];
      for (let day = `${year}-01-01`; day <= `${year}-12-31` && day <= '2025-08-26'; day = addDays(day, 1)) {
        if (weekdayOf(day) <= 5 && !isBusinessDay(day, BY_RULE)) closed.push(day.slice(5));
      }
      expect(closed.join(' ')).toBe(days);
    },
  );

  it('can be overridden either way', () => {
    const calendar = { closed: ['2018-12-05'], open: ['2018-11-22'] };
    expect(['2018-12-05', '2018-11-22'].map((day) => isBusinessDay(day, BY_RULE))).toEqual([true, false]);
    expect(['2018-12-05', '2018-11-22'].map((day) => isBusinessDay(day, calendar))).toEqual([false, true]);
  });
});

describe('Chicago time', () => {
  it('puts a winter cutoff on the next UTC day, and a summer one on the same', () => {
    expect(formatInstant(chicagoTime('2018-11-23', '18:00'))).toBe('2018-11-24T00:00:00.000Z');
    expect(formatInstant(chicagoTime('2018-06-22', '18:00'))).toBe('2018-06-22T23:00:00.000Z');
  });

  it('ends a day at its last millisecond, when the clocks change too', () => {
    expect(formatInstant(endOfDay('2018-11-04'))).toBe('2018-11-05T05:59:59.999Z');
    expect([dayOf(endOfDay('2018-11-04')), dayOf(endOfDay('2018-11-04') + 1)]).toEqual([
      '2018-11-04',
      '2018-11-05',
    ]);
  });

  it('knows which dates exist', () => {
    expect(['2020-02-29', '2019-02-29', '2018-04-31', '2018-13-01', '0218-01-01'].filter(isDay)).toEqual([
      '2020-02-29',
    ]);
  });
});
