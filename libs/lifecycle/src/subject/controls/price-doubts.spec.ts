import { expiringChain } from '#test/chains';
import { given } from '#test/given';
import * as make from '#test/inputs';
import { alerts, dataOf, exercised, ofType, refusals, timesOf } from '#test/results';

const { call, put, release, settled, settlement, trade, utc } = make;
const CORN = { product: 'OZC', expiry: '2018-12' };
const corn = (price, time = '14:00', options = {}) => settlement('ZC', price, time, options);
const on = (day) => `2018-${day} 14:00`;
const completed = (events) => timesOf(events, 'expiry.completed');
const firstAlert = (events) => dataOf(events, 'alert.raised')[0];
const OPENINGS = [
  ['before the prices', '2018-10-01 09:00'],
  ['after them', '15:00'],
];

describe.each(OPENINGS)('in a subject that opens %s', (_, opensAt) => {
  const book = trade(100, put(340, CORN), 'A', 'Z', opensAt);
  const night = (prices, options) => given(book, prices).atMidnight(options);
  const isHeld = (prices, options) => completed(night(prices, options)).length === 0;

  it('a price that is wrong on two days is held', () => {
    const prices = [corn('361', on('11-20')), corn('261', on('11-21')), corn('259')];
    expect([firstAlert(night(prices)), isHeld(prices), isHeld(prices, { edition: 2 })]).toMatchObject([
      {
        message: expect.stringMatching(/from 361, its last sound price, of 2018-11-20$/),
        dollars: '405000.00',
      },
      true,
      false,
    ]);
  });

  it.each([
    // Four business days allow 30%, and sixteen 60%.
    ['11-16', '520', false],
    ['11-16', '520.25', true],
    ['10-31', '160', false],
    ['10-31', '159.75', true],
  ])('more is allowed after more days: from 400 on %s to %s', (day, price, held) => {
    expect(isHeld([corn('400', on(day)), corn(price)])).toBe(held);
  });

  const preliminary = (price, time = '13:20') => corn(price, time, { final: false });

  it.each([true, false])(
    'a final price far from the preliminary is held, with statements %s',
    (statements) => {
      const prices = [preliminary('359.25'), corn('539'), corn('539', '14:30')];
      const config = { controls: { statements } };
      expect(firstAlert(night(prices, { config })).message).toMatch(/15% from the preliminary 359.25$/);
      expect([isHeld(prices, { config }), isHeld(prices, { config, edition: 2 })]).toEqual([true, false]);
      expect(isHeld([prices, corn('359', '16:00')], { config })).toBe(false);
    },
  );

  it('a preliminary price is no measure if it is itself a slip, or has been replaced', () => {
    expect(isHeld([corn('361.75', on('11-21')), preliminary('539'), corn('359')])).toBe(false);
    expect(isHeld([preliminary('539'), preliminary('359.25', '13:25'), corn('359')])).toBe(false);
  });

  it("a preliminary price is the next day's measure only if its final is in doubt", () => {
    const wednesday = preliminary('359.25', '2018-11-21 13:20');
    expect([
      isHeld([wednesday, corn('539', on('11-21')), corn('540')]),
      isHeld([wednesday, corn('540')]),
    ]).toEqual([true, false]);
  });
});

describe("the next month's price", () => {
  // December 2015 corn settled at 363.25 on its options' last day.
  const DECEMBER = { product: 'OZC', expiry: '2015-12' };
  const at = (time) => `2015-11-20 ${time}`;
  const december = (price, time = at('14:00')) => corn(price, time, { month: '2015-12' });
  const march = (price, time = at('14:00')) => corn(price, time, { month: '2016-03' });
  const before = (next = '370.25') => [
    december('364.25', '2015-11-19 14:00'),
    march(next, '2015-11-19 14:00'),
  ];
  const twins = [december('369.75'), march('369.75')];
  const night = (prices, opensAt = at('09:00'), options = {}) =>
    given(trade(10, put(365, DECEMBER), 'A', 'Z', opensAt), prices).until(at('23:00'), options);
  const isHeld = (...args) => completed(night(...args)).length === 0;

  it.each([
    ['first', twins, at('09:00')],
    ['second', twins.toReversed(), at('09:00')],
    ['before the subject opens', twins, at('15:00')],
  ])("is held if it comes %s, with the stake at the day before's gap", (_, prices, opensAt) => {
    const events = night([before(), prices], opensAt);
    expect([firstAlert(events), completed(events)]).toMatchObject([
      {
        message: expect.stringMatching(/as does 2016-03, though they were 6 apart the day before$/),
        dollars: '625.00',
      },
      [],
    ]);
    expect(events.filter(({ data }) => data.month === '2016-03')).toEqual([]);
  });

  it('has the true stake with the chain, and is mended by the true price', () => {
    const chain = expiringChain(DECEMBER, '363.25', [360, 365], at('13:50'));
    const events = night([before(), twins, chain, december('363.25', at('16:00'))]);
    expect([firstAlert(events).dollars, dataOf(events, 'expiry.completed')[0].variation]).toEqual([
      '875.00',
      '875.00',
    ]);
  });

  it.each([
    ['the other month is mended', march('375.75', at('16:00'))],
    ['the chain confirms it', expiringChain(DECEMBER, '369.75', [360, 365], at('16:00'))],
    [
      'it is released, and then comes again',
      [release('settlement-doubtful', at('16:00'), DECEMBER), december('369.75', at('17:00'))],
    ],
  ])('is not held once %s', (_, more) => {
    expect(isHeld([before(), twins, more])).toBe(false);
  });

  it('is not held if the two were less than four cents apart, or before edition 3', () => {
    expect([
      isHeld([before('368.25'), twins]),
      isHeld([before('368'), twins]),
      isHeld([before(), twins], undefined, { edition: 2 }),
    ]).toEqual([true, false, false]);
  });
});

describe("a calendar spread's two months", () => {
  const SPREAD = { product: 'CZC', expiry: '2018-12' };
  const march = (price, time) => corn(price, time, { month: '2019-03' });
  const book = trade(10, call(-15, SPREAD), 'A', 'Z', '2018-11-19 09:00');

  it('each have their own last sound price', () => {
    const prices = [corn('361', on('11-20')), march('373', on('11-19')), corn('359'), march('271')];
    // At the sound prices the spread is -14, and as they came it is 88.
    expect(firstAlert(given(book, prices).atMidnight()).dollars).toBe('51000.00');
  });

  it('are released apart, even at one price', () => {
    const prices = [corn('361', on('11-21')), march('362', on('11-21')), corn('259')];
    const events = given(
      book,
      prices,
      release('settlement-doubtful', '15:00', SPREAD),
      march('259', '16:00'),
    );
    expect(completed(events.atMidnight())).toEqual([]);
  });
});

describe('a second source', () => {
  const config = { controls: { secondSource: 'vendor' } };
  const confirmed = (future, price, time = '15:00', source = 'vendor') =>
    make.input('settlement.confirmed', { future, month: '2018-12', date: '2018-11-23', price, source }, time);
  const book = [settled(), trade(100, put(150), 'A', 'Z', '14:00')];
  const wheat = confirmed('ZW', '499.75', '13:00');
  const night = (...inputs) => given(book, wheat, ...inputs).atMidnight({ config });

  it('that agrees by the cutoff raises nothing', () => {
    const events = night(confirmed('ZC', '359', '18:00'));
    expect([alerts(events), completed(events)]).toEqual([[], [utc('19:00')]]);
  });

  it('is waited for, with an alert at the cutoff, and no other source will do', () => {
    const events = night(confirmed('ZC', '359', '15:00', 'other'), confirmed('ZC', '359', '21:00'));
    expect([ofType(events, 'alert.raised')[0], completed(events)]).toMatchObject([
      {
        time: utc('18:00'),
        data: {
          message: expect.stringMatching(/359 for 2018-11-23, which vendor has not confirmed$/),
          dollars: '46250.00',
        },
      },
      [utc('21:00')],
    ]);
  });

  it('that differs by a tick holds the night until either is mended', () => {
    const differs = confirmed('ZC', '359.25');
    const events = night(differs);
    expect([firstAlert(events), completed(events)]).toMatchObject([
      { message: expect.stringMatching(/but vendor has 359.25$/), dollars: '1250.00' },
      [],
    ]);
    for (const mended of [confirmed('ZC', '359', '20:00'), corn('359.25', '20:00')])
      expect(completed(night(differs, mended))).toEqual([utc('20:00')]);
  });

  it('lets its price replace a first one that was far out', () => {
    const inputs = [book[1], wheat, settled({ corn: '539' }), confirmed('ZC', '359'), corn('359', '16:00')];
    expect(completed(given(inputs).atMidnight({ config }))).toEqual([utc('19:00')]);
  });

  it('must confirm a revision too', () => {
    expect(completed(night(confirmed('ZC', '359'), corn('360', '18:30')))).toEqual([]);
  });

  it('can be released, and holds again if it then differs', () => {
    const released = release('settlement-doubtful', '18:10');
    const differs = confirmed('ZC', '395', '18:20');
    expect([
      exercised(night(released)),
      exercised(night(released, differs)),
      exercised(night(released, differs, release('settlement-doubtful', '18:30'))),
    ]).toEqual([{ A: 100 }, {}, { A: 100 }]);
  });

  it('is refused a price that cannot be, never gives a result, and is off by default', () => {
    expect(refusals(night(confirmed('ZC', '3.59')))).toEqual(['implausible-price']);
    expect(alerts(given(book[1], wheat, confirmed('ZC', '359')).atMidnight())).toContain(
      'settlement-missing',
    );
    expect(completed(given(book, confirmed('ZC', '395')).atMidnight())).toEqual([utc('19:00')]);
  });
});
