import { CBOT, termsOf } from '#libs/rules';
import { rulebookFrom } from './config';
import { Environment } from './environment';

describe('configuration', () => {
  it('is the built-in rulebook when empty', () => {
    expect(rulebookFrom({})).toEqual(CBOT);
  });

  it('changes only the fields that it names', () => {
    const rulebook = rulebookFrom({
      products: { ZCW: { cutoff: '16:30' } },
      calendar: { closed: ['2018-11-23'] },
    });
    expect(termsOf('ZCW', '2018-12', rulebook)).toMatchObject({
      cutoff: '16:30',
      strikeInterval: '5',
      lastTradingDay: '2018-11-21',
    });
  });

  it('adds a dated row to the built-in ones, carrying over what it leaves out', () => {
    const rows = [
      { from: '2024-01-01', dailyLimit: null },
      { from: '2020-01-01', dailyLimit: 25, noBustRange: '12' },
    ];
    expect(
      rulebookFrom({ tables: { priceLimits: { ZC: rows } } }).tables.priceLimits.ZC.map((row) => [
        row.from,
        row.dailyLimit,
        row.noBustRange,
      ]),
    ).toEqual([
      ['2007-10-11', '20', '10'],
      ['2020-01-01', '25', '12'],
      ['2024-01-01', undefined, '12'],
    ]);
  });

  it.each([
    [
      { tables: { positionLimits: { ZC: [{ spotMonth: 1200 }] } } },
      'tables.positionLimits.ZC.2.from is missing',
    ],
    [
      { tables: { positionLimits: { KE: [{ from: '2020-01-01', spotMonth: 1 }] } } },
      'singleMonth is missing',
    ],
    [{ products: { ZCW: { reviewClass: 'gold' } } }, 'reviewClass must be one in cents'],
    [{ designee: ['x'] }, 'the top level has no setting "designee"'],
    [{ designees: [] }, 'designees must name someone'],
    [
      { products: { ZCW: { cutoff: '6pm' } } },
      'products.ZCW.cutoff must be a time of day such as "18:00", not "6pm"',
    ],
    [{ products: { ZCW: { cutof: '17:00' } } }, 'products.ZCW has no setting "cutof"'],
    [{ products: { NEW: { name: 'New' } } }, 'products.NEW.futures is missing'],
    [{ products: { 'a/b': {} } }, 'must be up to 16 capitals'],
    [{ products: { ZCW: { futures: ['ZW', 'ZZ'] } } }, 'products.ZCW: futures must be among ZW, ZC'],
    [{ products: { ZCW: { months: [1] } } }, 'must all be delivery months'],
    [{ products: { ZCW: { premiumTick: '0.0001' } } }, 'not a whole number of cents'],
    [{ products: { ZCW: { lastTradingDays: { '2018-11': '2018-10-26' } } } }, 'ZCW has no expiry 2018-11'],
    [{ calendar: { closed: ['2018-02-30'] } }, 'calendar.closed.0 must be a date'],
    [{ calendar: { closed: ['2018-02-20'], open: ['2018-02-20'] } }, 'both closed and open'],
  ])('refuses %j', (settings, message) => {
    expect(() => rulebookFrom(settings, 'expiry.json')).toThrow(message);
  });
});

describe('the environment', () => {
  it('needs a long secret unless it is a rehearsal', () => {
    expect(() => new Environment({}).secret).toThrow('EXPIRY_SECRET is not set');
    expect(() => new Environment({ EXPIRY_SECRET: 'short' }).secret).toThrow('at least 32 characters');
    expect(new Environment({ EXPIRY_SECRET: 'short', EXPIRY_REHEARSAL: 'true' }).secret).toBe('short');
  });

  it('does not repeat a wrong value, which may hold a password', () => {
    const read = () => new Environment({ DATABASE_URL: 'mysql://u:hunter2@db' }).databaseUrl;
    expect(read).toThrow('DATABASE_URL must be a URL');
    expect(read).not.toThrow('hunter2');
  });
});
