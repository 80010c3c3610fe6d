import {
  type Contradiction,
  type Day,
  decimal,
  formatPrice,
  type Money,
  type Price,
  type Settlements,
  type Terms,
  underlyingPrice,
  variationOf,
  wholePrices,
  ZERO,
} from '#libs/rules';
import type { Night, Settlement } from '../../stored';
import { seriesOn } from '../positions/dated-positions';
import type { OpenSeries } from '../positions/positions';
import { contradictionOfLeg, contradictionOn } from '../prices/chains';
import {
  confirmationKey,
  isSameContract,
  latestPrices,
  settlementKey,
  settlementsOn,
} from '../prices/prices';
import type { Subject } from '../subject';
import { type Doubt, exercisedIn } from './doubt';

/** A subject whose legs are of different futures leaves the month out, as the releases that are stored do. */
export function priceKey({ underlying }: Terms, { future, month, date, price }: Settlement): string {
  const needsMonth = underlying.some((leg) => leg.future === future && leg.month !== month);
  return `${future}/${needsMonth ? `${month}/` : ''}${date}/${price}`;
}

function finalPrices({ terms, entries }: Subject, date: Day): Settlement[] {
  return terms.underlying.flatMap((contract) => entries.settlements.get(settlementKey(contract, date)) ?? []);
}

const settles = ({ future, month, date, price }: Settlement) =>
  `${future} ${month} settles at ${price} for ${date}`;

/** The night's prices, with one of them moved. */
function pricesWith(subject: Subject, moved: Settlement, by: Price): Settlements | undefined {
  const prices = latestPrices(subject, moved.date, 'as they came');
  const legs = subject.terms.underlying.map((leg, index) => {
    const price = prices?.[index];
    return price && formatPrice(isSameContract(leg, moved) ? price.plus(by) : price);
  });
  return wholePrices(legs);
}

/** How much more or less is collected, series by series, at the night's prices than at the others, or than with no night. */
function stakeAgainst(
  subject: Subject,
  date: Day,
  others: Settlements | 'no night' | undefined,
): Money | undefined {
  const given = latestPrices(subject, date, 'as they came');
  if (!others || !given) return undefined;
  const collected = (open: OpenSeries, prices: Settlements | 'no night') =>
    prices === 'no night'
      ? ZERO
      : variationOf(open.series, prices, subject.terms).times(exercisedIn(subject, open, date, prices));
  // A premium need not be on the tick, so nor need the price that it implies.
  return seriesOn(subject, date)
    .reduce((sum, open) => sum.plus(collected(open, given).minus(collected(open, others)).abs()), ZERO)
    .toDecimalPlaces(2);
}

/** The key leaves out the implied price, so that a release outlasts the rest of the chain. */
function chainDoubt(subject: Subject, finals: Settlement[], found: Contradiction | undefined): Doubt[] {
  const [[first], prices] = [finals, wholePrices(finals.map(({ price }) => price))];
  if (!found || !first || !prices) return [];
  const { implied, premiums, isBound } = found;
  const by = implied.minus(underlyingPrice(prices));
  const who = premiums === 1 ? 'an option settlement puts' : `${premiums} option settlements put`;
  const where = `${formatPrice(implied)}${isBound ? ` or ${by.gt(0) ? 'above' : 'below'}` : ''}`;
  const what = finals.length > 1 ? 'the spread' : 'it';
  return [
    {
      key: ['chain', ...finals.map((final) => priceKey(subject.terms, final))].join('/'),
      describe: () => `${finals.map(settles).join(' and ')}, but ${who} ${what} at ${where}`,
      dollars: () => stakeAgainst(subject, first.date, pricesWith(subject, first, by)),
    },
  ];
}

function contradicted(subject: Subject, { date }: Night): Doubt[] {
  const [prices, finals] = [settlementsOn(subject, date), finalPrices(subject, date)];
  const legs = subject.terms.underlying.length > 1 ? finals : [];
  return [
    ...legs.flatMap((final) => chainDoubt(subject, [final], contradictionOfLeg(subject, final))),
    ...chainDoubt(subject, finals, prices && contradictionOn(subject, date, prices)),
  ];
}

function secondPriceOf({ entries, state }: Subject, final: Settlement): string | undefined {
  const source = state.controls.secondSource;
  return source ? entries.confirmations.get(confirmationKey({ ...final, source }))?.price : undefined;
}

function disputed(subject: Subject, { date }: Night): Doubt[] {
  const finals = finalPrices(subject, date);
  const seconds = finals.map((final) => secondPriceOf(subject, final) ?? final.price);
  return finals.flatMap((final, index) => {
    const second = seconds[index] ?? final.price;
    if (second === final.price) return [];
    return {
      key: `disputed/${priceKey(subject.terms, final)}/${second}`,
      describe: () => `${settles(final)}, but ${subject.state.controls.secondSource ?? ''} has ${second}`,
      dollars: () => stakeAgainst(subject, date, settlementsOn(subject, date) && wholePrices(seconds)),
    };
  });
}

/** Whether the second source agrees with a price, or the chain prefers the night's prices to the others. */
function isBorneOut(subject: Subject, final: Settlement, others: Settlements | undefined): boolean {
  if (secondPriceOf(subject, final) === final.price) return true;
  const given = settlementsOn(subject, final.date);
  if (!given || !others) return false;
  return !!contradictionOn(subject, final.date, others) && !contradictionOn(subject, final.date, given);
}

/** An earlier price of the same day may have been the slip, which this one mends. */
function movedTooFar(subject: Subject, { date }: Night): Doubt[] {
  const { settlementMovePercent: percent } = subject.state.controls;
  if (!percent) return [];
  return finalPrices(subject, date).flatMap((final) => {
    if (!final.doubt) return [];
    const { lastSound, soundThatDay, since, isPreliminary } = final.doubt;
    const earlier = pricesWith(subject, final, decimal(lastSound).minus(final.price));
    if ((soundThatDay ?? isPreliminary) && isBorneOut(subject, final, earlier)) return [];
    const fault = since
      ? `too far from ${lastSound}, its last sound price, of ${since}`
      : `more than ${percent}% from ${isPreliminary ? 'the preliminary ' : ''}${lastSound}`;
    return {
      key: priceKey(subject.terms, final),
      describe: () => `${settles(final)}, ${fault}`,
      dollars: () => stakeAgainst(subject, date, latestPrices(subject, date, 'sound')),
    };
  });
}

/** Either month may be the wrong one. */
function twinned(subject: Subject, { date }: Night): Doubt[] {
  if (!subject.state.controls.monthsApartDollars) return [];
  return finalPrices(subject, date).flatMap((final) => {
    if (!final.twin) return [];
    const { month, above } = final.twin;
    const apart = pricesWith(subject, final, decimal(above));
    if (isBorneOut(subject, final, apart)) return [];
    const gap = formatPrice(decimal(above).abs());
    return {
      key: `twin/${priceKey(subject.terms, final)}`,
      describe: () => `${settles(final)}, as does ${month}, though they were ${gap} apart the day before`,
      dollars: () => stakeAgainst(subject, date, apart),
    };
  });
}

/** The second source has until the cutoff, as the first has. */
function unconfirmed(subject: Subject, { date, phase }: Night): Doubt[] {
  const { secondSource } = subject.state.controls;
  if (!secondSource || phase === 'open') return [];
  return finalPrices(subject, date)
    .filter((final) => secondPriceOf(subject, final) === undefined)
    .map((final) => ({
      key: `unconfirmed/${priceKey(subject.terms, final)}`,
      describe: () => `${settles(final)}, which ${secondSource} has not confirmed`,
      dollars: () => stakeAgainst(subject, date, 'no night'),
    }));
}

/** Those that best tell what the price should be come first. */
const CHECKS = [contradicted, disputed, movedTooFar, twinned, unconfirmed];

/** A night has one stake, which its first doubt gives. */
export function doubtfulSettlements(subject: Subject): Doubt[] {
  const isReleased = ({ key }: Doubt) =>
    subject.behaviours.crossChecksPrices && subject.entries.releases.get(`settlement-doubtful/${key}`);
  return subject.state.nights.flatMap((night) =>
    CHECKS.flatMap((check) => check(subject, night))
      .filter((doubt) => !isReleased(doubt))
      .map((doubt, index) => ({ ...doubt, date: night.date, ...(index > 0 && { dollars: () => ZERO }) })),
  );
}
