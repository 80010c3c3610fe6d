import { given } from '#test/given';
import {
  abandon,
  call,
  correction,
  exercise,
  loaded,
  marketClosed,
  put,
  settled,
  settlement,
  trade,
} from '#test/inputs';
import { Board } from './board';
import { pageOf } from './search';

const P = put(150);

function boardOf(events) {
  const board = new Board();
  events.forEach((event, i) => board.addEvent(JSON.stringify(event), `line ${i}`));
  return board;
}

const dayOf = (events) => boardOf(events).overview().subjects[0].day;

describe('the board', () => {
  it('follows a subject through its phases, and names only what it still waits for', () => {
    const night = given(
      trade(1, P),
      loaded(P, 'B', 1, 0),
      settled({}, '20:00'),
      loaded(P, 'Y', 0, 1, '21:00'),
    );
    const days = ['12:00', '18:30', '19:30', '20:30', '21:30'].map((time) => dayOf(night.until(time)));
    expect(days.map(({ phase, waitingFor }) => [phase, waitingFor.length])).toEqual([
      ['open', 0],
      ['window', 2],
      ['waiting', 2],
      ['waiting', 1],
      ['final', 0],
    ]);
  });

  it('shows an early exercise as the day in hand, and then the expiry where it has been moved to', () => {
    const C = call(340, { product: 'OZC', expiry: '2018-12' });
    const week = given(
      trade(9, C, 'A', 'Z', '2018-11-20 09:00'),
      settlement('ZC', '360', '2018-11-20 13:30'),
      exercise(2, C, 'A', '2018-11-20 17:00'),
      marketClosed('2018-11-23', '07:00'),
    );
    expect(['2018-11-20 18:30', '08:00'].map((time) => dayOf(week.until(time)).date)).toEqual([
      '2018-11-20',
      '2018-11-26',
    ]);
  });

  it('puts a loss at stake where a correction would give up money', () => {
    const { pending } = boardOf(
      given(trade(10, P), settled(), correction(abandon(4, P))).until('18:30'),
    ).overview();
    expect(pending).toMatchObject([{ effect: { without: 10, with: 6, dollars: '-1850.00' } }]);
  });

  it('names a gap, and is whole again once it is filled', () => {
    const events = given(trade(10, P), settled()).atMidnight();
    const board = boardOf(events.toSpliced(2, 1));
    expect(board.overview()).toMatchObject({
      faults: ['ZCW/2018-12/3 is missing'],
      subjects: [{ verifies: false }],
    });
    board.addEvent(JSON.stringify(events[2]), 'resent');
    expect(board.overview()).toMatchObject({
      faults: [],
      subjects: [{ verifies: true, day: { phase: 'final' } }],
    });
  });

  it('pages and sums thousands of lines', () => {
    const trades = Array.from({ length: 1_000 }, (_, i) => trade(1, P, `L${i}`, `S${i}`));
    const board = boardOf(given(trades, settled()).atMidnight());
    const page = (query, offset = 0) => pageOf(board.lines('ZCW/2018-12'), query, offset);
    expect(page('')).toMatchObject({ total: 8_000, variation: '0.00', premium: '0.00' });
    expect(page('zc BUY', 990)).toMatchObject({
      total: 1_000,
      variation: '462500.00',
      lines: Array(10).fill({ price: '349.75' }),
    });
    expect(page('s999')).toMatchObject({ total: 4, variation: '-462.50', premium: '556.25' });
  });
});
