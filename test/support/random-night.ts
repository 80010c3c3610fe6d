import { inputKind, INPUT_TOPICS } from '#libs/contracts';
import * as make from './inputs';

const HOLDERS = ['A', 'A/customer', 'B', 'C', 'C/customer', 'D'];
const CORN = { product: 'OZC', expiry: '2018-12' };
const EARLY_DAYS = ['2018-11-20', '2018-11-21'];
// Few and close to the deadlines, so that ties and edges are common.
const CLOCKS = [
  '09:00',
  '12:00',
  '17:00',
  '17:59:59.999',
  '18:00',
  '18:00:00.001',
  '18:20',
  '18:40',
  '19:00',
  '19:00:00.001',
  '20:00',
  '21:30',
];

/** A week of inputs for a spread and a corn option, sound and unsound, in the partitions that carry them. */
export function randomNight(random) {
  const { pick, chance, between } = random;
  const lastDay = () => pick(CLOCKS);
  const anyTime = () => (chance(35) ? `${pick(EARLY_DAYS)} ${pick(CLOCKS)}` : lastDay());
  const series = () => {
    const [subject, strikes] = chance(50) ? [make.DECEMBER, [-5, 0, 5]] : [CORN, [358, 359, 360]];
    return pick([make.call, make.put])(chance(3) ? 2.5 : pick(strikes), subject);
  };
  const some = (most, one) => Array.from({ length: between(0, most) }, one);
  const near = () => String(359 + between(-6, 6) / 4 + (chance(4) ? 0.125 : 0));
  const request = (time) =>
    pick([make.exercise, make.exercise, make.abandon])(between(0, 25), series(), pick(HOLDERS), time);

  const opening = [make.put(0), make.put(359, CORN)].map((first) =>
    make.trade(5, first, 'A', 'B', '2018-11-20 08:00'),
  );
  const trades = some(60, () => {
    const price = chance(10)
      ? { premium: undefined, cabinet: between(1, 7) }
      : { premium: String(between(1, 99) / (chance(4) ? 16 : 8)) };
    return make.withData(
      price,
      make.trade(
        between(1, 30),
        series(),
        pick(HOLDERS),
        pick(HOLDERS),
        chance(60) ? '2018-11-20 09:00' : anyTime(),
      ),
    );
  });
  const anyTrade = () => pick([...opening, ...trades]);
  const corrections = some(8, () => make.correction(request('12:00'), anyTime()));
  const inputs = [
    opening,
    trades,
    corrections,
    some(5, () => make.bust(anyTrade(), anyTime())),
    some(3, () => make.adjust(anyTrade(), String(between(1, 99) / 8), anyTime())),
    some(2, () => {
      const [one, size, gross] = [series(), between(1, 9), between(0, 3)];
      return [
        make.loaded(one, pick(HOLDERS), size + gross, gross, lastDay()),
        chance(95) ? make.loaded(one, pick(HOLDERS), 0, size, lastDay()) : [],
      ];
    }),
    some(4, () => make.reported(series(), pick(HOLDERS), between(0, 9), between(0, 9), anyTime())),
    EARLY_DAYS.map((day) => make.settlement('ZC', '359.25', `${day} 13:30`)),
    ['ZW', 'ZC'].map((future) => [
      chance(92) ? make.settlement(future, near(), chance(70) ? '13:30' : lastDay()) : [],
      some(2, () => make.settlement(future, near(), lastDay(), { final: chance(50) })),
    ]),
    some(25, () => request(anyTime())),
    corrections.flatMap((asked) =>
      some(2, () =>
        make.decision(
          asked,
          pick(['accept', 'accept', 'decline']),
          `${asked.time.slice(0, 10)} ${pick(CLOCKS.slice(5))}`,
          chance(92) ? 'president' : 'A',
        ),
      ),
    ),
    some(2, () =>
      make.reschedule(
        { product: pick(['ZCW', 'OZC']), [pick(['cutoffAt', 'finalAt'])]: pick(CLOCKS.slice(2)) },
        lastDay(),
      ),
    ),
  ].flat(3);

  const ofTheLastDay = inputs.filter(
    ({ type, time }) => time.startsWith('2018-11-23') && type !== 'schedule.changed',
  );
  const repeats = ofTheLastDay.length > 0 ? some(6, () => make.at(lastDay(), pick(ofTheLastDay))) : [];
  const reuses = some(2, () => make.at(lastDay(), make.withData({ quantity: 77 }, anyTrade())));

  const partitions = new Map();
  for (const sent of random
    .shuffle([...inputs, ...repeats, ...reuses])
    .sort((a, b) => Date.parse(a.time) - Date.parse(b.time))) {
    const lane = INPUT_TOPICS.indexOf(inputKind(sent.type).topic) * 10 + random.below(3);
    partitions.set(lane, [...(partitions.get(lane) ?? []), sent]);
  }
  return [...partitions].sort(([a], [b]) => a - b).map(([lane, log]) => ({ lane, log }));
}
