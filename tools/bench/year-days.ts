import { inputRecord, type InputTopic } from '#libs/contracts';
import {
  addDays,
  addMonths,
  CBOT,
  chicagoTime,
  type Day,
  monthOf,
  nextBusinessDay,
  Refusal,
  type Terms,
  termsOf,
} from '#libs/rules';
import { MEMBERS } from './night';
import { Seeded } from './seeded';

const TRADES_A_DAY = 2_000;
/** Those that open positions in the subject that expires that day, so that every cutoff is of one size. */
const EXPIRING_TRADES = 500;
const SESSION_MS = 290 * 60_000;
const PRICES: Record<string, string> = { ZC: '450.25', ZW: '600.5' };
const STRIKES: Record<string, number> = { OZC: 430, 'OZC-W': 430, ZCW: 130 };

export interface TradingDay {
  readonly date: Day;
  readonly records: ReadonlyMap<InputTopic, Buffer[]>;
}

function listed(product: string, expiries: readonly string[], today: Day): Terms[] {
  return expiries
    .map((expiry) => termsOf(product, expiry, CBOT))
    .filter((terms): terms is Terms => !(terms instanceof Refusal) && terms.lastTradingDay >= today);
}

/** Corn weeklies for a week ahead, one of which expires each day, and corn and spread months for a year ahead. */
function subjectsOn(today: Day): Terms[] {
  const days = Array.from({ length: 7 }, (_, index) => addDays(today, index));
  const months = Array.from({ length: 13 }, (_, index) => addMonths(monthOf(today), index + 1));
  return [...listed('OZC-W', days, today), ...listed('OZC', months, today), ...listed('ZCW', months, today)];
}

/** Trading days without end, from a seed. One trade in a hundred is busted a day later, and one is sent again then. */
export function* tradingDays(): Generator<TradingDay, never> {
  const random = new Seeded();
  const pick = <T>(items: readonly T[]) => items[random.below(items.length)];
  const holder = (number: number) => ({
    member: MEMBERS[number % MEMBERS.length] ?? '',
    account: `A${number}`,
  });
  let carried: ((at: number) => Buffer)[] = [];

  for (let date = '2027-01-04'; ; date = nextBusinessDay(date, CBOT.calendar)) {
    const [subjects, opening] = [subjectsOn(date), chicagoTime(date, '08:30')];
    const expiring = subjects.find(({ lastTradingDay }) => lastTradingDay === date);
    const trades = carried.map((write) => write(opening));
    carried = [];
    for (let index = 0; index < TRADES_A_DAY; index++) {
      const isExpiring = index % (TRADES_A_DAY / EXPIRING_TRADES) === 0;
      const { product = '', expiry = '', lastTradingDay } = (isExpiring ? expiring : pick(subjects)) ?? {};
      const [id, accounts] = [random.uuid(), isExpiring ? 200 : 20];
      const data = {
        product,
        expiry,
        right: pick(['call', 'put'] as const) ?? 'call',
        strike: String((STRIKES[product] ?? 0) + 5 * random.below(10)),
        quantity: 1 + random.below(10),
        premium: String(1 + random.below(40)),
        buyer: holder(random.below(accounts)),
        seller: holder(random.below(accounts)),
      };
      const write = (at: number) => inputRecord(id, 'trade.executed', at, data);
      trades.push(write(opening + Math.floor((index * SESSION_MS) / TRADES_A_DAY)));
      const kind = lastTradingDay === date ? NaN : random.below(100);
      if (kind === 0) carried.push(write);
      if (kind === 1) carried.push((at) => inputRecord(`bust ${id}`, 'trade.busted', at, { trade: id }));
    }
    const futures = new Map(
      subjects.flatMap(({ underlying }) => underlying.map((one) => [`${one.future} ${one.month}`, one])),
    );
    const prices = [...futures].map(([name, contract]) =>
      inputRecord(`${name} ${date}`, 'settlement.published', chicagoTime(date, '13:30'), {
        ...contract,
        date,
        price: PRICES[contract.future] ?? '',
        final: true,
      }),
    );
    yield {
      date,
      records: new Map([
        ['trades', trades],
        ['settlement-prices', prices],
      ]),
    };
  }
}
