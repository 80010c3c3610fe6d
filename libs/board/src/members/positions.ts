import { type Holding, holdingKey, NOW } from '#libs/proof';
import {
  compareAccounts,
  compareSeries,
  FLAT,
  type Position,
  type Price,
  seriesName,
  seriesOf,
  type Settlements,
  ZERO,
} from '#libs/rules';
import type { SubjectBoard } from '../subject-board';
import { Valuation } from '../valuation';
import { ownIdOf } from './answers';
import type { PositionView } from './views';

/** Only their difference decides anything, so one price stands for both of a spread's. */
function pricesFor({ opened, quotes, standing }: SubjectBoard, whatIf?: Price): Settlements | undefined {
  if (!whatIf) return quotes.latest(standing.expiryDay)?.prices;
  return opened.underlying.length > 1 ? [whatIf, ZERO] : [whatIf];
}

/** Each position's earliest instruction in force. */
function instructionsIn({ days, standing }: SubjectBoard, member: string | undefined) {
  const inForce = days
    .unfinished()
    .flatMap(({ date }) =>
      [...standing.instructionsOn(date)]
        .filter((instruction) => instruction.member === (member ?? instruction.member))
        .map((instruction) => [holdingKey(instruction), { ...instruction, date }] as const),
    );
  return new Map(inForce.reverse());
}

/**
 * An open subject's book, or one member's part of it, with what the expiry would make of each position. An instruction
 * on no position is listed too, so that it can be seen and cancelled.
 */
export function* positionsIn(
  subject: SubjectBoard,
  member?: string,
  whatIf?: Price,
): Generator<PositionView> {
  const { name, opened, standing, book } = subject;
  if (!book) return;
  const { product, expiry } = opened;
  const prices = pricesFor(subject, whatIf);
  const instructions = instructionsIn(subject, member);
  const unheld = [...instructions.values()].filter((holding) => {
    const { long, short } = book.of(holding, NOW);
    return long + short === 0;
  });
  const named = new Map([...book.series(), ...unheld].map((series) => [seriesName(series), series]));
  const inOrder = [...named.values()];
  if (unheld.length > 0) inOrder.sort((a, b) => compareSeries(seriesOf(a), seriesOf(b)));

  for (const { right, strike } of inOrder) {
    const holders = [
      ...book.in({ right, strike }, NOW, member),
      ...unheld
        .filter((holding) => holding.right === right && holding.strike === strike)
        .map((holding): [Holding, Position] => [holding, FLAT]),
    ].sort(([a], [b]) => compareAccounts(a, b));
    const worth = holders.length > 0 && prices && new Valuation({ right, strike }, prices, opened);
    for (const [{ member, account }, { long, short }] of holders) {
      const position: PositionView = {
        subject: name,
        product,
        expiry,
        right,
        strike,
        member,
        account,
        long,
        short,
      };
      const told = instructions.size > 0 && instructions.get(holdingKey(position));
      if (told) {
        const { input, date, action, quantity } = told;
        position.instruction = { id: ownIdOf(member, input), date, action, quantity };
      }
      if (worth) {
        const { exercised, basis } = standing.decide(position, long, worth.by, standing.expiryDay);
        const { moneyness, inTheMoneyBy } = worth;
        const [collects, mayPay] = [worth.dollars(exercised), worth.dollars(moneyness === 'in' ? short : 0)];
        Object.assign(position, { moneyness, inTheMoneyBy, exercised, basis, collects, mayPay });
      }
      yield position;
    }
  }
}
