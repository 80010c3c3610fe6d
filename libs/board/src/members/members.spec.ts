import { decimal } from '#libs/rules';
import { given } from '#test/given';
import * as make from '#test/inputs';
import { MOMENTS, weekAmong } from '#test/neighbours';
import { seeds } from '#test/random';
import { Members } from './members';

const { abandon, call, exercise, put, settled, threshold, trade, withId } = make;
const P = put(150);
const MARCH = { product: 'ZCW', expiry: '2019-03' };

function membersOf(events) {
  const members = new Members();
  events.forEach((event, i) => members.board.addEvent(JSON.stringify(event), `line ${i}`));
  return members;
}

describe("a member's positions", () => {
  const book = [trade(20, P), trade(5, call(140)), trade(3, call(145)), trade(7, put(145), 'Z', 'A')];
  const told = ({ positions }) =>
    positions.map(({ strike, right, moneyness, exercised, collects, mayPay }) =>
      [strike, right, moneyness, exercised, collects, mayPay].join(' '),
    );

  it('say what the expiry would do at the latest price, with the notices in force', () => {
    const events = given(book, settled({}, '13:00', { final: false }), abandon(2, P), threshold('1')).until(
      '17:30',
    );
    const view = membersOf(events).positions('A');
    expect(view.subjects).toMatchObject([
      { price: { price: '140.75', final: false }, day: { phase: 'open' } },
    ]);
    // A cent is $50 a contract: 18 × 9.25, and 7 × 4.25.
    expect(told(view)).toEqual([
      '140 call in 0 0.00 0.00',
      '145 call out 0 0.00 0.00',
      '145 put in 0 0.00 1487.50',
      '150 put in 18 8325.00 0.00',
    ]);
  });

  it('can be tried at another price', () => {
    const view = membersOf(given(book).until('17:30')).positions('A', 'ZCW/2018-12', decimal('145'));
    expect(told(view)).toEqual([
      '140 call in 5 1250.00 0.00',
      '145 call at 0 0.00 0.00',
      '145 put at 0 0.00 0.00',
      '150 put in 20 5000.00 0.00',
    ]);
  });

  it('include an instruction on no position, so that it can be cancelled', () => {
    const { positions } = membersOf(
      given(book, withId('A:7', exercise(1, put(100)))).until('17:30'),
    ).positions('A');
    expect(positions[2]).toMatchObject({ strike: '100', long: 0, instruction: { id: '7', quantity: 1 } });
  });
});

describe('a preview', () => {
  const members = membersOf(
    given(trade(20, P), trade(4, call(145)), trade(5, call(140)), settled()).until('17:00'),
  );
  const preview = (sent) => members.preview('A', sent, Date.parse(make.chicago('17:00')));

  it.each([
    [abandon(2, P), { before: 20, after: 18, givesUp: '925.00' }, []],
    [abandon(30, P), { after: 0, givesUp: '9250.00' }, ['exceeds-position']],
    [exercise(4, call(145)), { before: 0, after: 4, givesUp: '850.00' }, ['out-of-the-money']],
    [exercise(5, P), { after: 20, givesUp: '0.00' }, ['rest-is-automatic']],
    [threshold('1'), { before: 25, after: 20, givesUp: '187.50' }, []],
    [threshold('1', 'A/huose'), { long: 0, givesUp: '0.00' }, ['nothing-long']],
  ])('says what a request gives up: %#', (sent, effect, warnings) => {
    expect(preview(sent)).toMatchObject({ effect, warnings });
  });
});

describe("a member's results", () => {
  it('show no part of a final processing until all of it is read', () => {
    const events = given(trade(20, P), settled()).atMidnight();
    const kinds = (read) => [...membersOf(read).lines('A')].map(({ kind }) => kind);
    expect([kinds(events.slice(0, -1)), kinds(events)]).toEqual([
      ['premium'],
      ['exercise', 'leg', 'leg', 'premium'],
    ]);
  });
});

describe('the answer to a threshold', () => {
  const sent = withId('A:1', threshold('1', 'A', '18:05'));

  it('waits for every open subject, and tells of the one for which it was late', () => {
    const events = given(trade(1, P), trade(1, put(150, MARCH)), settled(), sent).until('18:10');
    const [late, inTime] = events.filter(({ data }) => data.input === sent.id);
    expect(membersOf(events.filter((event) => event !== inTime)).wholeAnswer('A', sent)).toBeUndefined();
    expect(membersOf(events).wholeAnswer('A', sent)).toMatchObject({
      status: 'accepted',
      warnings: ['late'],
      reason: late.data.message,
    });
  });

  it('is a refusal where it was late for all', () => {
    const events = given(trade(1, P), settled(), sent).until('18:10');
    expect(membersOf(events).wholeAnswer('A', sent)).toMatchObject({ status: 'rejected', code: 'late' });
  });
});

describe('what a member can see', () => {
  const seenIn = (events) => {
    const members = membersOf(events);
    const views = [
      members.positions('303'),
      [...members.lines('303')],
      members.answers('303').latest(),
      members.revision('303'),
    ];
    return JSON.stringify(views);
  };

  it.each(seeds(12))("is the same whatever the others' names and requests, with seed %i", (seed) => {
    const [one, another] = ['Alder', 'Birch'].map((neighbours) => weekAmong(seed, neighbours));
    for (const moment of MOMENTS) {
      const seen = seenIn(one(moment));
      expect(JSON.parse(seen)).toEqual(JSON.parse(seenIn(another(moment))));
      expect(seen).toContain('"member":"303"');
      expect(seen).not.toMatch(/Alder|"0303|0303 /);
    }
  });
});
