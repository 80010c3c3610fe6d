// The measurement in docs/controls.md, which gives its method.
import { CBOT, decimal, monthAfter } from '#libs/rules';
import { expiringChain, strikesAround } from '#test/chains';
import { given } from '#test/given';
import { call, exercise, loaded, optionSettlement, settlement } from '#test/inputs';
import { EXPIRY_DAYS } from '#test/market-data';
import { CORN_NIGHTS, GRAIN_NIGHTS, REAL_CHAINS } from '#test/real-nights';
import { alerts, ofType, refusals } from '#test/results';

const final = (future, month, price, date) => settlement(future, price, `${date} 14:00`, { month });
const pair = (series, date) => [
  loaded(series, 'A', 1, 0, `${date} 06:00`),
  loaded(series, 'Z', 0, 1, `${date} 06:00`),
];
const doubted = (events) =>
  new Set(
    ofType(events, 'alert.raised')
      .filter(({ data }) => data.code === 'settlement-doubtful')
      .map(({ subject }) => subject),
  ).size;

/** A position, and the chain that CME's rule makes from the true price. */
function bookOf(product, { expiry, date, price }, withChain = true) {
  const { strikeInterval, premiumTick } = CBOT.products[product];
  const [subject, strikes] = [
    { product, expiry },
    strikesAround(price, product === 'OZC' ? '10' : strikeInterval),
  ];
  return [
    pair(call(strikes[2], subject), date),
    withChain ? expiringChain(subject, price, strikes, `${date} 15:00`, premiumTick) : [],
  ];
}

const nextMonth = (month) => monthAfter(month, CBOT.futures.ZC.months);

function cornPrices({ date, month, dayBefore, priceBefore, nextMonthsPrice }, published) {
  return [
    final('ZC', month, priceBefore, dayBefore),
    final('ZC', month, published, date),
    final('ZC', nextMonth(month), nextMonthsPrice, date),
  ];
}

/** The data has the next month on the night alone, so the day before is given the same gap. */
function nextMonthBefore({ month, price, dayBefore, priceBefore, nextMonthsPrice }) {
  const before = decimal(nextMonthsPrice).minus(price).plus(priceBefore).toFixed();
  return final('ZC', nextMonth(month), before, dayBefore);
}

describe('real prices', () => {
  it('hold no night, though all come in one run, years apart', () => {
    const spreads = EXPIRY_DAYS.map(([expiry, date, wheat, corn]) => [
      final('ZW', expiry, wheat, date),
      final('ZC', expiry, corn, date),
      bookOf('ZCW', { expiry, date, price: decimal(wheat).minus(corn).toFixed() }),
    ]);
    const events = given(
      CORN_NIGHTS.map((night) => [bookOf('OZC', night), cornPrices(night, night.price)]),
      GRAIN_NIGHTS.map((night) => [
        bookOf(`O${night.future}`, night),
        final(night.future, night.month, night.price, night.date),
      ]),
      spreads,
    ).until('2025-12-31 00:00');
    expect([alerts(events), refusals(events), ofType(events, 'expiry.completed').length]).toEqual([
      [],
      [],
      60 + 144 + 21,
    ]);
  });

  it.each(REAL_CHAINS)('of $future agree with the real chain, which bounds them', (real) => {
    const { future, month, price, chain } = real;
    const subject = { product: `O${future}`, expiry: '2015-12' };
    const series = call(chain[5].strike, subject);
    const night = (published, premiums = chain) =>
      given(
        pair(series, '2015-10-29'),
        exercise(1, series, 'A', '2015-10-29 12:00'),
        final(future, month, published.toFixed(), '2015-10-29'),
        premiums.map(({ premium, ...one }) =>
          optionSettlement({ ...subject, ...one }, premium, undefined, '2015-10-29 15:00'),
        ),
      ).until('2015-10-29 23:00');
    const events = night(decimal(price));
    expect([alerts(events), refusals(events), ofType(events, 'exercise-day.completed').length]).toEqual([
      [],
      [],
      1,
    ]);
    const lower = decimal(price).times('0.98').toNearest(CBOT.futures[future].tick);
    const nearest = chain.find(({ right, strike }) => right === 'put' && decimal(strike).gt(price));
    const withCabinet = chain.map((one) => (one === nearest ? { ...one, premium: '0.02' } : one));
    expect([doubted(night(lower)), doubted(night(decimal(price), withCabinet))]).toEqual([1, 0]);
  });
});

describe('slips made from the real corn nights', () => {
  const SLIPS = {
    'the last two whole digits swapped': ({ price }) => price.replace(/^(\d)(\d)(\d)/, '$1$3$2'),
    "the next month's price": ({ nextMonthsPrice }) => nextMonthsPrice,
    "the day before's price": ({ priceBefore }) => priceBefore,
  };

  function caught(slip, { withChain = false, more = () => [] }) {
    const slipped = CORN_NIGHTS.filter((night) => slip(night) !== night.price);
    const inputs = slipped.map((night) => [
      bookOf('OZC', night, withChain),
      cornPrices(night, slip(night)),
      more(night),
    ]);
    return `${doubted(given(inputs).until('2015-12-31 00:00'))} of ${slipped.length}`;
  }

  it.each([
    ['the last two whole digits swapped', '6 of 57', '57 of 57'],
    ["the next month's price", '0 of 60', '59 of 60'],
    ["the day before's price", '0 of 60', '54 of 60'],
  ])('with %s are held: %s without option settlements, and %s with them', (kind, ...shares) => {
    expect([false, true].map((withChain) => caught(SLIPS[kind], { withChain }))).toEqual(shares);
  });

  it("with the next month's price are mostly held without them, if that month had a price the day before", () => {
    expect(caught(SLIPS["the next month's price"], { more: nextMonthBefore })).toBe('57 of 60');
  });
});
