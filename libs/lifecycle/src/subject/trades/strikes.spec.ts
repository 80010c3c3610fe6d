import { given } from '#test/given';
import { put, settled, spreadTraded, trade, tradedAt } from '#test/inputs';
import { alerts } from '#test/results';

describe('10N01.E: a strike that is listed from Wednesday', () => {
  const tuesday = (time) => `2018-11-20 ${time}`;
  const listed = [
    trade(1, put(150), 'A', 'Z', '2018-11-19 09:00'),
    settled({ wheat: '500', corn: '360' }, '2018-11-19 14:00'),
    spreadTraded('146', tuesday('10:00')),
  ];
  const traded = (time, strike = 195) => trade(1, put(strike), 'A', 'Z', tuesday(time));
  const alertsOf = (sent, options) => alerts(given(listed, sent).until(tuesday('23:00'), options));

  it("may trade in Tuesday's evening session, since edition 3", () => {
    expect([alertsOf(traded('19:30')), alertsOf(traded('19:30'), { edition: 2 })]).toEqual([
      [],
      ['unlisted-strike'],
    ]);
  });

  it.each([
    ['by day', traded('11:00')],
    ['by day and reported in the evening', tradedAt(tuesday('11:00'), traded('19:30'))],
    ['beyond it', traded('19:30', 200)],
  ])('does not cover a trade %s', (_, sent) => {
    expect(alertsOf(sent)).toEqual(['unlisted-strike']);
  });
});
