// What a page says would happen is held to what the engine then does, over random books, times and requests.
import { readInput } from '#libs/contracts';
import { SureRefusals } from '#libs/lifecycle';
import { rulebookFrom } from '#libs/settings';
import { boardOf, membersOf } from '#test/boards';
import { given } from '#test/given';
import * as make from '#test/inputs';
import { seeded, seeds } from '#test/random';
import { garbled, randomInputs, WEEK_ENDS } from '#test/random-night';
import { dataOf, ofType } from '#test/results';
import { forecastMove, forecastRelease } from './acts/forecasts';

const DAYS = ['2018-11-20', '2018-11-21', '2018-11-22', '2018-11-23', '2018-11-23', '2018-11-23'];
/** No other input is in the minute before, so every position has been stated. */
const CLOCKS = ['00:10', '08:45', '14:10', '17:59', '18:05', '18:50', '19:10', '20:30', '23:00'];
/** The gateway's own, which no event has. */
const ADVICE = ['early-exercise', 'overrides-threshold'];

const instantOf = (time) => Date.parse(make.chicago(time));
const read = (sent) => readInput(Buffer.from(JSON.stringify(sent))).input;
const cents = (dollars) => Math.round(dollars * 100) + 0;
const tried = {};
const count = (what) => (tried[what] = (tried[what] ?? 0) + 1);

/** A random week, every third with days closed and deadlines moved at random. */
function weekOf(seed) {
  const random = seeded(`foresight ${seed}`);
  const { inputs: sound, config } = randomInputs(random);
  const inputs = seed % 3 === 0 ? garbled(sound, random) : sound;
  function at(time) {
    const earlier = inputs.filter((sent) => Date.parse(sent.time) < instantOf(time));
    const then = (more, until = time) => given(earlier, more).until(until, { config });
    return { now: instantOf(time), then, events: then([]) };
  }
  return { random, inputs, config, at };
}

const isOf = (sent) => (data) =>
  ['product', 'expiry', 'right', 'strike', 'member', 'account'].every(
    (field) => data[field] === sent.data[field],
  );

/** The position's latest result of that day. */
const resultOf = (events, sent, date) =>
  events.findLast(
    ({ type, data }) =>
      /^exercise\.(determined|restated)$/.test(type) && data.date === date && isOf(sent)(data),
  )?.data;

/** A cent is $50 a contract. */
const worthOf = ({ right, strike, underlyingPrice }) =>
  (right === 'call' ? 50 : -50) * (underlyingPrice - strike);

function requestAt(time, { random, inputs }) {
  const { pick, between, chance } = random;
  const { data } = pick(inputs.filter(({ type }) => type === 'trade.executed'));
  const slips = [{ product: 'OZX' }, { expiry: '2019-01' }, { expiry: '2019-03' }, { strike: '4.2' }];
  const series = {
    product: data.product,
    expiry: data.expiry,
    right: data.right,
    strike: data.strike,
    ...(chance(12) && pick(slips)),
  };
  const holder = chance(85) ? data.buyer : pick(['A/huose', data.seller]);
  const sent = pick([make.exercise, make.exercise, make.abandon])(between(0, 30), series, holder, time);
  return chance(time.slice(11) > '18' ? 75 : 10) ? make.correction(sent, time) : sent;
}

describe.each(seeds(24))('with seed %i', (seed) => {
  const week = weekOf(seed);
  const { random, config, at } = week;

  it("a preview's verdict, warnings, contracts and dollars are the engine's", () => {
    for (const time of Array.from({ length: 6 }, () => `${random.pick(DAYS)} ${random.pick(CLOCKS)}`)) {
      const { now, then, events } = at(time);
      const sent = requestAt(time, week);
      const preview = membersOf(events, config).preview(sent.data.member, read(sent), now);
      const isCorrection = sent.type === 'correction.requested';
      const after = then([sent, isCorrection ? make.decision(sent, 'accept', time) : []], WEEK_ENDS);
      const { data: answer } = after.find(
        ({ type, data }) => data.input === sent.id && type !== 'alert.raised',
      );
      const { code, date, warnings, effect } = preview;
      expect([time, sent, code, date, warnings?.filter((one) => !ADVICE.includes(one))]).toEqual([
        time,
        sent,
        answer.code,
        answer.date,
        answer.warnings,
      ]);
      count(code ?? sent.type);

      // An earlier night that is still open may yet change the position.
      const isAlone = boardOf(events, { config })
        .overview()
        .subjects.some(({ name, day }) => name.startsWith(sent.data.product) && day.date >= date);
      const result = effect && isAlone && resultOf(after, sent, date);
      if (!result) continue;
      const against =
        worthOf(result) > 0 ? (date >= '2018-11-23' ? result.long - result.exercised : 0) : result.exercised;
      const without = resultOf(then([], WEEK_ENDS), sent, date)?.exercised ?? 0;
      expect([time, sent, effect.before, effect.after, cents(effect.givesUp)]).toEqual([
        time,
        sent,
        without,
        result.exercised,
        cents(against * Math.abs(worthOf(result))),
      ]);
      count('figures');
    }
  });

  it("a threshold's preview is what the expiry then does", () => {
    const { now, then, events } = at('17:30');
    const sent = make.threshold(
      random.pick(['0.5', '1', '6']),
      random.pick(['A', 'B', 'C', 'E']),
      '17:30',
      'ZCW',
    );
    const { code, effect } = membersOf(events, config).preview(sent.data.member, read(sent), now);
    const own = (all) =>
      dataOf(all, 'exercise.determined').filter(
        ({ stage, product, member, account }) =>
          stage === 'preliminary' && product === 'ZCW' && member === sent.data.member && account === 'house',
      );
    const [before, after] = [then([], '23:00'), then(sent, '23:00')];
    const refusal = dataOf(after, 'input.rejected').find(({ input }) => input === sent.id);
    expect(code).toBe(refusal?.code === 'late' ? undefined : refusal?.code);
    if (!effect || refusal || own(after).length === 0) return;
    const exercised = (all) => own(all).reduce((sum, one) => sum + one.exercised, 0);
    const lost = own(after).reduce(
      (sum, one) => sum + (one.basis === 'threshold' ? one.long * worthOf(one) : 0),
      0,
    );
    expect([effect.before, effect.after, cents(effect.givesUp)]).toEqual([
      exercised(before),
      exercised(after),
      cents(lost),
    ]);
    count('thresholds');
  });

  it('a correction costs what is shown, also straight after a trade', () => {
    const series = random.pick([make.put(0), make.put(5), make.call(-5)]);
    const asked = make.correction(
      random.pick([make.abandon, make.exercise])(random.between(0, 30), series, 'A'),
      '18:45',
    );
    const traded = make.trade(random.between(1, 20), series, ...random.shuffle(['A', 'B']), '18:50:10');
    const { then } = at('18:44');
    const events = then([asked, traded], '18:50:20');
    for (const { id, effect } of boardOf(events, { config }).overview().pending) {
      const request = ofType(events, 'correction.pending').find(({ data }) => data.input === id);
      const shown = { contracts: effect && effect.with - effect.without, dollars: effect?.dollars ?? null };
      const decided = make.withData(shown, make.decision({ id }, 'accept', '18:50:20'));
      const after = then([asked, traded, decided], '18:50:20');
      expect(dataOf(after, 'correction.accepted').at(-1).input).toBe(id);
      if (!effect) continue;
      const [was, is] = [events, after].map((all) => resultOf(all, request, request.data.date));
      const more = (is?.exercised ?? 0) - (was?.exercised ?? 0);
      expect([effect.without, effect.with, cents(effect.dollars)]).toEqual([
        was?.exercised ?? 0,
        is?.exercised ?? 0,
        more && cents(more * worthOf(is)),
      ]);
      count('corrections');
    }
  });

  function expectAsForecast({ refusal, nights }, sent, before, after) {
    const news = after.filter(
      (event) => !before.some(({ id, data }) => (id ? id === event.id : data.input === event.data.input)),
    );
    const refusals = dataOf(news, 'input.rejected').filter(({ input }) => input === sent.id);
    expect([sent, refusal?.code]).toEqual([sent, refusals[0]?.code]);
    const completed = news.filter(({ type }) => type.endsWith('.completed'));
    // It may say that a night begins which another hold then stops, if it says so too or that hold is new. Never the reverse.
    const mayStop =
      nights.some(({ unless }) => unless.length > 0) ||
      dataOf(news, 'alert.raised').some(({ dollars }) => dollars);
    const atOnce = nights
      .filter(({ beginsAtOnce }) => beginsAtOnce)
      .slice(0, mayStop ? completed.length : Infinity);
    expect([
      sent,
      atOnce.map(({ subject, date, exercised = 0, variation = '0.00' }) => [
        subject,
        date,
        exercised,
        variation,
      ]),
    ]).toEqual([
      sent,
      completed.map(({ subject, data }) => [subject, data.date, data.exercised, data.variation]),
    ]);
    expect(atOnce.flatMap(({ lapsing }) => lapsing.map(({ id }) => id))).toEqual(
      dataOf(news, 'correction.lapsed').map(({ input }) => input),
    );
    if (atOnce.length > 0) count(sent.type);
    return news;
  }

  it("a hold's stake, and what follows from its release, are as shown", () => {
    const slips = [
      make.settlement('ZC', '259', '19:05', { date: '2018-11-23' }),
      make.trade(random.between(1, 40), make.put(5), 'A', 'B', '19:06'),
    ];
    const time = random.pick(['19:10', '19:50']);
    const { now, then } = at('18:59');
    const held = (more = []) => then([make.reschedule({ finalAt: '19:30' }, '18:59'), slips, more], time);
    const board = boardOf(held(), { config });
    for (const { product, expiry, code, alert } of board.overview(now).holds) {
      // The engine works the stake out again, and refuses the release if the alert has another.
      const sent = make.withData({ alert }, make.release(code, time, { product, expiry }));
      expectAsForecast(forecastRelease(board.subjects, sent.data, instantOf(time)), sent, held(), held(sent));
    }
  });

  it('what follows from a moved deadline is as shown', () => {
    for (const time of ['17:30', '18:30', '18:50']) {
      const { now, then, events } = at(time);
      const move = {
        [random.pick(['cutoffAt', 'finalAt', 'finalAt'])]: random.pick(['17:00', '18:10', '18:10', '20:00']),
      };
      const sent = make.reschedule({ product: random.pick(['ZCW', 'OZC']), ...move }, time);
      const forecast = forecastMove(boardOf(events, { config }).subjects, read(sent).data, now);
      if (!forecast.refusal && forecast.nights.length === 0) continue;
      const news = expectAsForecast(forecast, sent, events, then(sent));
      for (const { cutoffAt, finalAt } of dataOf(news, 'expiry.rescheduled'))
        expect(forecast.nights[0]).toMatchObject({ cutoffAt, finalAt });
    }
  });

  it('what is sure to be refused is refused, and nothing else is for those reasons', () => {
    const SURE = /^(unknown-(product|expiry|account)|off-|implausible|not-a-designee)/;
    const inputs = [...week.inputs, ...Array.from({ length: 20 }, () => requestAt('2018-11-23 17:00', week))];
    const refused = new Map(
      dataOf(given(inputs).until(WEEK_ENDS, { config }), 'input.rejected').map(({ input, code }) => [
        input,
        code,
      ]),
    );
    const sure = new SureRefusals(rulebookFrom(config));
    for (const sent of inputs.filter(({ time }) => Date.parse(time) < instantOf(WEEK_ENDS))) {
      const [foreseen, code] = [sure.of(read(sent))?.code, refused.get(sent.id)];
      // A closed subject refuses an input for that first.
      if (foreseen) expect([sent, code]).toEqual([sent, code === 'expiry-closed' ? code : foreseen]);
      else expect([sent, SURE.test(code)]).toEqual([sent, false]);
    }
  });
});

(process.env.SEEDS ? it.skip : it)('has met each kind of case', () => {
  const kinds = [
    'instruction.submitted',
    'correction.requested',
    'figures',
    'thresholds',
    'corrections',
    'hold.released',
    'schedule.changed',
    'late',
    'not-expiry-day',
    'window-not-open',
    'window-closed',
    'unknown-product',
    'off-grid-strike',
    'unknown-account',
  ];
  expect(kinds.filter((kind) => !tried[kind])).toEqual([]);
});
