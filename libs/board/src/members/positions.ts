import type { Fold } from '#libs/fold';
import { decisionOn, holdingKey } from '#libs/lifecycle';
import {
  type Account,
  compareAccounts,
  compareSeries,
  compareText,
  type Holding,
  type Price,
  seriesName,
  seriesOf,
  type Settlements,
  type WrittenSeries,
  ZERO,
} from '#libs/rules';
import { Valuation } from '../valuation';
import { ownIdOf } from './answers';
import type { PositionView } from './views';

/** Only their difference decides anything, so one price stands for both of a spread's. */
function pricesFor({ opened, quotes, expiryDay }: Fold, whatIf?: Price): Settlements | undefined {
  if (!whatIf) return quotes.latest(expiryDay)?.prices;
  return opened.underlying.length > 1 ? [whatIf, ZERO] : [whatIf];
}

/** Each series in order, with those who hold it or are among `named`. */
function holdersIn({ mirror: { positions } }: Fold, member: string | undefined, named: readonly Holding[]) {
  const bySeries = new Map<string, { series: WrittenSeries; holders: Set<Account> }>();
  const add = ({ right, strike }: WrittenSeries, holder: Account) => {
    const name = seriesName({ right, strike });
    const entry = bySeries.get(name) ?? { series: { right, strike }, holders: new Set() };
    bySeries.set(name, entry);
    entry.holders.add(holder);
  };
  const own = member === undefined ? undefined : positions.holdersOf(member);
  for (const open of positions.inOrder())
    for (const holder of own ?? [...open.all()].map(({ holder }) => holder))
      if (open.of(holder).long + open.of(holder).short > 0) add(open.name, holder);
  for (const holding of named) add(holding, positions.holder(holding));
  return [...bySeries.values()].sort((a, b) => compareSeries(seriesOf(a.series), seriesOf(b.series)));
}

/**
 * An open subject's book, or one member's part of it, with what the expiry would make of each position. An instruction
 * on no position is listed too, so that it can be seen and cancelled.
 */
export function* positionsIn(fold: Fold, member?: string, whatIf?: Price): Generator<PositionView> {
  const { name: subject, opened, mirror, expiryDay } = fold;
  if (!fold.hasBook) return;
  const { product, expiry } = opened;
  const prices = pricesFor(fold, whatIf);
  const inForce = mirror.entries.instructions.values().filter((one) => one.member === (member ?? one.member));
  // The earliest is set last.
  const instructions = new Map(
    inForce.sort((a, b) => compareText(b.date, a.date)).map((one) => [holdingKey(one, one), one]),
  );

  for (const { series, holders } of holdersIn(fold, member, inForce)) {
    const worth = prices && new Valuation(series, prices, opened);
    for (const holder of [...holders].sort(compareAccounts)) {
      const { long, short } = mirror.positions.of(series, holder);
      const position: PositionView = { subject, product, expiry, ...series, ...holder, long, short };
      const told = instructions.size > 0 && instructions.get(holdingKey(series, holder));
      if (told) {
        const { input, date, action, quantity } = told;
        position.instruction = { id: ownIdOf(holder.member, input), date, action, quantity };
      }
      if (worth) {
        const { exercised, basis } = decisionOn(mirror, expiryDay, worth, holder, long);
        const { moneyness, inTheMoneyBy } = worth;
        const [collects, mayPay] = [worth.dollars(exercised), worth.dollars(moneyness === 'in' ? short : 0)];
        Object.assign(position, { moneyness, inTheMoneyBy, exercised, basis, collects, mayPay });
      }
      yield position;
    }
  }
}
