// A naive clearing house, written from the rules and docs/draw.md. It shares no code with the product, keeps
// everything in lists, and counts prices in eighths of a cent. It knows December 2018 ZCW and OZC, and expects
// prices and balanced books on every evening but the last.
import { createCipheriv, createHmac } from 'node:crypto';

const LAST_DAY = '2018-11-23';
const HOUR = 3_600_000;
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const dayOf = (time) => new Date(time - 6 * HOUR).toISOString().slice(0, 10);
const sixPm = (day) => Date.parse(`${day}T18:00:00-06:00`);
const dollars = (eighths) => ((eighths * 625 + 0) / 100 + 0).toFixed(2);
const who = ({ member, account }) => `${member}/${account}`;
const seriesOf = ({ right, strike }) => `${right} ${strike}`;

function draw(secret, subject, label, shorts, left) {
  const hmac = (key, text) => createHmac('sha256', key).update(text).digest();
  const stream = createCipheriv(
    'aes-256-ctr',
    hmac(hmac(secret, `clearing-expiry/draw/1/${subject}`), label),
    Buffer.alloc(16),
  );
  let contracts = shorts.flatMap((short, owner) => Array(short).fill(owner));
  const chosen = [];
  while (left > 0 && left < contracts.length) {
    const tosses = shorts.flatMap((_, owner) => {
      const count = contracts.filter((contract) => contract === owner).length;
      const bytes = stream.update(Buffer.alloc(Math.ceil(count / 8)));
      return Array.from({ length: count }, (_, bit) => (bytes[bit >> 3] >> (bit % 8)) & 1);
    });
    const heads = contracts.filter((_, i) => tosses[i]);
    if (heads.length > left) contracts = heads;
    else
      [contracts, left] = [
        contracts.filter((_, i) => !tosses[i]),
        left - (chosen.push(...heads), heads.length),
      ];
  }
  if (left > 0) chosen.push(...contracts);
  return shorts.map((_, owner) => chosen.filter((contract) => contract === owner).length);
}

class Book {
  lines = [];
  movements = [];
  instructions = [];
  corrections = [];
  payments = [];
  trades = new Map();
  closed = false;

  constructor(product, prices, secret) {
    Object.assign(this, { product, prices, secret, futures: product === 'ZCW' ? ['ZW', 'ZC'] : ['ZC'] });
    const days = product === 'ZCW' ? [LAST_DAY] : ['2018-11-20', '2018-11-21', LAST_DAY];
    this.nights = days.map((date) => ({ date, cutoffAt: sixPm(date), finalAt: undefined, step: 'open' }));
  }

  position(series, holder) {
    let [net, gross] = [0, 0];
    for (const move of this.movements.filter((m) => m.series === series && m.holder === holder)) {
      net += move.net ?? 0;
      gross = move.gross ?? gross + (move.moreGross ?? 0);
    }
    return { long: Math.max(net, 0) + gross, short: Math.max(-net, 0) + gross };
  }

  eachSeries() {
    const names = [...new Set(this.movements.map(({ series }) => series))].map((name) => name.split(' '));
    const holders = [...new Set(this.movements.map(({ holder }) => holder))].sort();
    return names
      .sort(([a, x], [b, y]) => (a === b ? x - y : a < b ? -1 : 1))
      .map(([right, strike]) => {
        const series = `${right} ${strike}`;
        return {
          series,
          right,
          strike,
          held: holders.map((holder) => ({ holder, ...this.position(series, holder) })),
        };
      });
  }

  settled(date) {
    const prices = this.futures.map((future) => this.prices[`${date} ${future}`]);
    return prices.includes(undefined) ? undefined : prices;
  }

  exercises({ series, right, strike, held }, date) {
    const [first, second = 0] = this.settled(date);
    const automatic =
      date === LAST_DAY && (right === 'call' ? first - second > strike * 8 : first - second < strike * 8);
    return held.flatMap(({ holder, long }) => {
      const told = this.instructions.findLast(
        (i) => i.date === date && i.series === series && i.holder === holder,
      );
      const counts = told && (told.quantity > 0 || told.corrected);
      if (long === 0 || (date !== LAST_DAY && !counts)) return [];
      const contrary = Math.min(
        long,
        told?.action === (automatic ? 'abandon' : 'exercise') ? told.quantity : 0,
      );
      return { holder, long, quantity: automatic ? long - contrary : contrary };
    });
  }

  /** Everything that falls due up to and including `time`. `now` is when the last input came. */
  passTime(now, time) {
    for (const night of this.nights) {
      const { date, cutoffAt, finalAt = cutoffAt + HOUR } = night;
      if (night.step === 'open' && cutoffAt <= time) night.step = 'cut off';
      if (night.step === 'cut off' && this.settled(date) && now <= time) {
        night.step = 'previewed';
        for (const series of night.used || date === LAST_DAY ? this.eachSeries() : []) {
          for (const lot of this.exercises(series, date))
            this.lines.push(`preliminary ${date} ${series.series} ${lot.holder} ${lot.long} ${lot.quantity}`);
        }
      }
      const balanced = () =>
        this.eachSeries().every(({ held }) => sum(held.map(({ long, short }) => long - short)) === 0);
      if (night.step === 'previewed' && Math.max(finalAt, now) <= time && balanced())
        this.finish(night, Math.max(finalAt, now));
    }
  }

  finish(night, time) {
    const { date } = night;
    night.step = 'done';
    for (const asked of this.corrections.filter(({ status }) => status === 'pending')) {
      asked.status = 'lapsed';
      this.lines.push(`lapsed ${asked.id}`);
    }
    for (const open of this.eachSeries()) {
      const { series, right, strike } = open;
      const exercises = this.exercises(open, date);
      for (const lot of exercises)
        this.lines.push(`final ${date} ${series} ${lot.holder} ${lot.long} ${lot.quantity}`);
      const total = sum(exercises.map(({ quantity }) => quantity));
      const shorts = total > 0 || date === LAST_DAY ? open.held.filter(({ short }) => short > 0) : [];
      const drawn = draw(
        this.secret,
        `${this.product}/2018-12`,
        `${date}/${right}/${strike}`,
        shorts.map(({ short }) => short),
        total,
      );
      shorts.forEach(({ holder, short }, i) =>
        this.lines.push(`assigned ${date} ${series} ${holder} ${short} ${drawn[i]}`),
      );
      for (const lot of exercises) this.legs(open, date, lot.holder, lot.quantity, 'exercise');
      shorts.forEach(({ holder }, i) => this.legs(open, date, holder, drawn[i], 'assignment'));
    }
    if (date !== LAST_DAY) return;
    this.closed = true;
    this.lines.push(`completed ${new Date(time).toISOString()}`);
  }

  legs({ series, right, strike }, date, holder, quantity, origin) {
    if (quantity === 0) return;
    const settlements = this.settled(date);
    const prices = this.product === 'ZCW' ? [settlements[0], settlements[0] - strike * 8] : [strike * 8];
    this.futures.forEach((future, i) => {
      const sign = (right === 'call' ? 1 : -1) * (origin === 'exercise' ? 1 : -1) * (i === 0 ? 1 : -1);
      const variation = dollars(sign * (settlements[i] - prices[i]) * quantity);
      this.lines.push(
        `leg ${series} ${holder} ${origin} ${sign > 0 ? 'buy' : 'sell'} ${quantity} ${future} ${prices[i] / 8} ${variation}`,
      );
    });
    const { long, short } = this.position(series, holder);
    const [keptLong, keptShort] = origin === 'exercise' ? [long - quantity, short] : [long, short - quantity];
    this.movements.push({
      series,
      holder,
      net: keptLong - keptShort - (long - short),
      gross: Math.min(keptLong, keptShort),
    });
  }

  transfer(trade, quantity, cents) {
    for (const [party, sign] of [
      [trade.buyer, 1],
      [trade.seller, -1],
    ]) {
      this.movements.push({ series: seriesOf(trade), holder: who(party), net: sign * quantity });
      this.payments.push({ holder: who(party), cents: -sign * cents });
    }
  }

  /** Returns a refusal code, if the input is refused. */
  take({ id, type, data }, time) {
    const changesPositions = /^(trade|position)/.test(type);
    if (changesPositions && this.closed) return 'expiry-closed';
    if (data.strike % (this.product === 'ZCW' ? 5 : 1)) return 'off-grid-strike';
    if (type === 'trade.executed') {
      if ((data.premium * 8) % 1 || data.cabinet > 6) return 'off-tick-price';
      const cents = data.cabinet ? data.cabinet * 100 : data.premium * 5000;
      this.trades.set(id, { ...data, cents });
      this.transfer(data, data.quantity, cents * data.quantity);
    } else if (type.startsWith('trade.')) {
      const trade = this.trades.get(data.trade);
      if (!trade) return 'unknown-trade';
      if (trade.busted) return 'already-busted';
      const cents = type === 'trade.busted' ? 0 : data.premium * 5000;
      this.transfer(
        trade,
        type === 'trade.busted' ? -trade.quantity : 0,
        (cents - trade.cents) * trade.quantity,
      );
      Object.assign(trade, { cents, busted: type === 'trade.busted' });
    } else if (changesPositions) {
      const both = Math.min(data.long, data.short);
      const change =
        type === 'position.loaded' ? { net: data.long - data.short, moreGross: both } : { gross: both };
      this.movements.push({ series: seriesOf(data), holder: who(data), ...change });
    } else if (type === 'correction.decided') {
      return this.decide(data);
    } else if (type === 'schedule.changed') {
      return this.reschedule(data, time);
    } else {
      return this.request(id, type, data, time);
    }
  }

  request(id, type, data, time) {
    const night = this.nights.find(({ date }) => date === (dayOf(time) > LAST_DAY ? LAST_DAY : dayOf(time)));
    if (type === 'instruction.submitted') {
      if (!night) return 'not-expiry-day';
      if (night.step !== 'open') return 'late';
    } else {
      if (!night || night.step === 'open') return 'window-not-open';
      if (night.step === 'done') return 'window-closed';
    }
    if (data.action === 'abandon' && night.date !== LAST_DAY) return 'not-expiry-day';
    const request = {
      id,
      date: night.date,
      series: seriesOf(data),
      holder: who(data),
      action: data.action,
      quantity: data.quantity,
    };
    night.used = true;
    if (type === 'instruction.submitted') this.instructions.push(request);
    else this.corrections.push({ ...request, status: 'pending' });
  }

  decide({ correction, decision }) {
    const asked = this.corrections.find(({ id }) => id === correction);
    if (!asked) return 'unknown-correction';
    if (asked.status !== 'pending') return asked.status === 'lapsed' ? 'window-closed' : 'already-decided';
    asked.status = decision;
    if (decision === 'accept') this.instructions.push({ ...asked, corrected: true });
  }

  reschedule(data, time) {
    const night = this.nights.at(-1);
    const cutoffAt = data.cutoffAt ? Date.parse(data.cutoffAt) : night.cutoffAt;
    const finalAt = data.finalAt ? Date.parse(data.finalAt) : night.finalAt;
    if (cutoffAt !== night.cutoffAt && (cutoffAt < time || night.cutoffAt < time)) return 'late';
    if (finalAt < cutoffAt) return 'bad-schedule';
    if (this.closed) return 'expiry-closed';
    Object.assign(night, { cutoffAt, finalAt });
  }
}

/** Takes inputs in the order in which they take effect. */
export function model(inputs, until, secret) {
  const prices = {};
  const books = { ZCW: new Book('ZCW', prices, secret), OZC: new Book('OZC', prices, secret) };
  const [seen, refused] = [[], []];
  let now = 0;
  for (const sent of inputs) {
    const { id, type, data } = sent;
    const twins = seen.filter((other) => other.id === id && other.type === type);
    if (twins.some((twin) => JSON.stringify(twin.data) === JSON.stringify(data))) continue;
    const time = Date.parse(sent.time);
    for (const book of Object.values(books)) book.passTime(now, time - 1);
    now = time;

    const named = seen.find((other) => other.id === (data.trade ?? data.correction));
    const book = books[(named?.data ?? data).product];
    seen.push(sent);
    let code;
    if (twins.length > 0) code = 'id-reused';
    else if (data.by && data.by !== 'president') code = 'not-a-designee';
    else if (type !== 'settlement.published')
      code = book ? book.take(sent, time) : data.trade ? 'unknown-trade' : 'unknown-correction';
    else if ((data.price * 4) % 1) code = 'off-tick-price';
    else if (data.final) prices[`${data.date} ${data.future}`] = data.price * 8;
    if (code) refused.push(`${id} ${code}`);
  }

  const results = Object.values(books).map((book) => {
    book.passTime(now, until);
    const holders = [...new Set(book.payments.map(({ holder }) => holder))];
    const paid = (holder) =>
      sum(book.payments.filter((payment) => payment.holder === holder).map(({ cents }) => cents));
    return [
      book.product,
      { lines: book.lines, premium: Object.fromEntries(holders.map((holder) => [holder, paid(holder)])) },
    ];
  });
  return { ...Object.fromEntries(results), refused: refused.sort() };
}
