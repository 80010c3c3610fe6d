import { hash } from 'node:crypto';
import { CBOT } from '#libs/rules';
import { resultsAsFixml } from './fixml';

const HOLDING = { date: '2018-11-23', member: 'A', account: 'house', right: 'put', strike: '5' };

function idsOf(subject, ...contracts) {
  const lines = contracts.map(([future, month]) => ({
    subject,
    ...HOLDING,
    kind: 'leg',
    origin: 'exercise',
    future,
    month,
  }));
  return [...resultsAsFixml(lines, { subjects: new Map() }, CBOT)].map(({ attributes }) => attributes.RptID);
}

describe("the id of a leg's report", () => {
  it('differs between the two months of a calendar spread', () => {
    const [nearby, deferred] = idsOf('CZC/2018-12', ['ZC', '2018-12'], ['ZC', '2019-03']);
    expect(nearby).not.toBe(deferred);
  });

  it('is as released where the future tells the legs apart', () => {
    const released = '["ZCW/2018-12","2018-11-23","A","house","put","5","leg","exercise","ZW"]';
    expect(idsOf('ZCW/2018-12', ['ZW', '2018-12'])).toEqual([hash('sha256', released).slice(0, 24)]);
  });
});
