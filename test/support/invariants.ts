import { Verifier } from '#libs/proof';

const HOUR = 3_600_000;

/** The calendar day whose session a time falls in. A weekend or a closure can only make the trading day later. */
const sessionOf = (time) => new Date(Date.parse(time) - HOUR).toISOString().slice(0, 10);

export function findingsOf(lines) {
  const verifier = new Verifier();
  lines.forEach((line, i) =>
    verifier.add(typeof line === 'string' ? line : JSON.stringify(line), `line ${i + 1}`),
  );
  verifier.finish();
  return verifier.findings.map(({ at, fault }) => `${at} ${fault}`);
}

/**
 * What no input can break. The events verify, so nothing but refusals and alerts follows an expiry. And on each day an
 * account holds, with what it has had exercised or assigned before, no more than it has loaded, been given or traded up to that
 * day: no contract is exercised twice, none comes from nothing, and nobody is assigned on a later day's sale.
 */
export function expectSound(inputs, events) {
  const published = events.filter(({ sequence }) => sequence);
  expect(findingsOf(published)).toEqual([]);

  const refused = new Set(
    events
      .filter(({ type, data }) => type === 'input.rejected' && data.code !== 'id-reused')
      .map(({ data }) => data.input),
  );
  const taken = [...new Map(inputs.toReversed().map((sent) => [sent.id, sent])).values()].filter(
    ({ id }) => !refused.has(id),
  );
  const busted = new Set(taken.filter(({ type }) => type === 'trade.busted').map(({ data }) => data.trade));
  const keyOf = ({ product, right, strike }, { member, account }, side) =>
    [product, right, strike, member, account, side].join();
  const sources = taken.flatMap(({ id, type, time, data }) => {
    if (type === 'position.loaded')
      return ['long', 'short'].map((side) => [keyOf(data, data, side), '', data[side]]);
    if (type === 'position.transferred')
      return ['long', 'short'].map((side) => [keyOf(data, data.to, side), '', data[side]]);
    if (type !== 'trade.executed') return [];
    const date = [sessionOf(time), sessionOf(data.tradedAt ?? time)].sort()[0];
    // The bust of a converted contract leaves its account on the other side.
    const sides = [
      [data.buyer, 'long'],
      [data.seller, 'short'],
      ...(busted.has(id)
        ? [
            [data.buyer, 'short'],
            [data.seller, 'long'],
          ]
        : []),
    ];
    return sides.map(([party, side]) => [keyOf(data, party, side), date, data.quantity]);
  });

  const expiries = published
    .filter(({ type }) => type === 'expiry.completed')
    .map(({ subject, data }) => `${subject} ${data.date}`);
  const converted = new Map();
  const excesses = published.filter(({ type, subject, data }) => {
    if (data.stage !== 'final' && type !== 'assignment.determined') return false;
    const key = keyOf(data, data, 'long' in data ? 'long' : 'short');
    const isExpiry = expiries.includes(`${subject} ${data.date}`);
    const most = sources.reduce(
      (sum, [of, date, quantity]) => sum + (of === key && (isExpiry || date <= data.date) ? quantity : 0),
      0,
    );
    const before = converted.get(key) ?? 0;
    converted.set(key, before + (data.exercised ?? data.assigned));
    return before + (data.long ?? data.short) > most;
  });
  expect(excesses).toEqual([]);
}
