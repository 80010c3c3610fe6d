import * as make from './inputs';
import { at, bust, put, settled, trade, withData } from './inputs';

const MARCH = { product: 'ZCW', expiry: '2019-03' };

/** Three days of trades in three subjects and three partitions, with a few inputs that name or repeat them. */
export function busyDays({ pick, between, chance, below }) {
  const times = [
    '21 09:00',
    '21 23:59:59.999',
    '22 00:00',
    '23 09:00',
    '23 09:01',
    '23 18:00',
    '23 18:30',
    '23 19:01',
  ];
  const time = () => `2018-11-${pick(times)}`;
  const holder = () => pick(['A', 'B', 'C', 'D/"é\\']);
  const series = () =>
    put(
      chance(3) ? 152 : pick([145, 150]),
      pick([make.DECEMBER, make.DECEMBER, MARCH, { product: 'OZC', expiry: '2018-12' }]),
    );
  const some = (most, one) => Array.from({ length: between(1, most) }, one);
  const trades = Array.from({ length: 200 }, () =>
    trade(between(1, 9), series(), holder(), holder(), time()),
  );
  const inputs = [
    trades,
    settled(),
    some(3, () => bust(pick(trades), time())),
    some(3, () => make.adjust(pick(trades), '12', time())),
    some(3, () => at(time(), pick(trades))),
    some(3, () => at(time(), withData({ quantity: 77 }, pick(trades)))),
    some(9, () => make.abandon(between(1, 40), series(), holder(), time())),
  ].flat();
  const partitions = [[], [], []];
  for (const sent of inputs.sort((a, b) => Date.parse(a.time) - Date.parse(b.time)))
    partitions[below(3)].push(sent);
  return partitions;
}
