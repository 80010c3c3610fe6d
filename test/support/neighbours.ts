import { given } from './given';
import * as make from './inputs';
import { seeded } from './random';

export const CORN = { product: 'OZC', expiry: '2018-12' };
export const MOMENTS = ['2018-11-20 18:30', '2018-11-21 12:00', '17:30', '18:30', '23:00'];

/**
 * A week in which member 303 does the same whoever its neighbours are, and whatever they send. A neighbour's exercise
 * is somebody's assignment, so they instruct only where 303 is not short, and their names keep their order in the draw.
 */
export function weekAmong(seed, neighbours) {
  const [random, theirs] = [seeded(seed), seeded(`${seed} ${neighbours}`)];
  // The first is one slip away from 303, and may be suggested for it.
  const others = [`0303/customer`, ...[1, 2, 3].map((n) => `${n * 2}${neighbours}/${neighbours}-account`)];
  const own = ['303', '303/customer'];
  const [held, sold] = [
    [make.call(140), make.put(145), make.call(358, CORN), make.put(360, CORN)],
    [make.put(160), make.call(300, CORN), make.call(400, CORN)],
  ];
  const some = (count, one) => Array.from({ length: count }, (_, index) => one(index));
  const when = ({ pick }) => pick(['2018-11-20 17:00', '2018-11-21 10:00', '16:00', '17:59', '18:10']);
  const request = (by, holder) =>
    by.pick([make.exercise, make.abandon])(by.between(0, 9), by.pick(held), holder, when(by));
  const requests = (by, holders, count) =>
    some(count, (index) => {
      const holder = by.pick(holders);
      const sent = by.pick([
        () => request(by, holder),
        () => request(by, holder),
        () => make.correction(request(by, holder), '18:10'),
        () => make.threshold(by.pick(['0', '1', '5']), holder, when(by), by.pick(['ZCW', 'OZC', 'XYZ'])),
      ])();
      return make.withId(`${holder.split('/')[0]}:${index}`, sent);
    });
  const trade = (series, buyers, sellers) =>
    make.trade(
      random.between(1, 20),
      random.pick(series),
      random.pick(buyers),
      random.pick(sellers),
      '2018-11-20 09:00',
    );

  const inputs = [
    some(25, () => trade(held, [...own, ...others], others)),
    some(10, () => trade(sold, others, [...own, ...others])),
    ['2018-11-20', '2018-11-21', '2018-11-23'].map((day) => make.settled({}, `${day} 13:30`)),
    requests(random, [...own, ...own, '303/Customer', '303/nobody'], 12),
    requests(theirs, others, theirs.between(5, 30)),
  ];
  const members = {};
  for (const [member, account = 'house'] of [...own, ...others].map((name) => name.split('/')))
    members[member] = { accounts: { ...members[member]?.accounts, [account]: 'net' } };
  const config = seed % 2 ? { members } : {};
  return (time) =>
    given(inputs)
      .until(time, { config })
      .filter(({ sequence }) => sequence);
}
