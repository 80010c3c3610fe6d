import { given } from '#test/given';
import { adjust, bust, loaded, put, settled, trade, withData } from '#test/inputs';
import { assigned, dataOf, exercised, refusals } from '#test/results';

const P = put(150);
const night = (...inputs) => given(settled(), ...inputs).atMidnight();

describe('positions', () => {
  it('are net within an account', () => {
    const events = night(trade(10, P, 'A', 'Z'), trade(14, P, 'B', 'A'), trade(3, P, 'C', 'C'));
    expect([exercised(events), assigned(events)]).toEqual([{ B: 14 }, { A: 4, Z: 10 }]);
  });

  it("never net across a member's accounts", () => {
    const events = night(trade(10, P, 'A', 'A/customer'));
    expect([exercised(events), assigned(events)]).toEqual([{ A: 10 }, { 'A/customer': 10 }]);
  });

  it('add loaded balances to trades and to each other', () => {
    const events = night(loaded(P, 'A', 5, 0), loaded(P, 'A', 2, 0), loaded(P, 'Y', 0, 7), trade(1, P));
    expect([exercised(events), assigned(events)]).toEqual([{ A: 8 }, { Y: 7, Z: 1 }]);
  });

  it('lose a busted trade once, however often it is busted', () => {
    const wrong = trade(4, P);
    const events = night(trade(10, P), wrong, bust(wrong), bust(wrong, '11:00'), adjust(wrong, '1', '12:00'));
    expect(exercised(events)).toEqual({ A: 10 });
    expect(refusals(events)).toEqual(['already-busted', 'already-busted']);
  });

  it('are not moved by the bust of a trade that is unknown, refused or yet to come', () => {
    const [refused, later] = [withData({ premium: '0.1' }, trade(4, P)), trade(1, P, 'A', 'Z', '11:00')];
    const events = night(refused, bust(refused), bust({ id: 'never' }), bust(later), later);
    expect(refusals(events)).toEqual(['off-tick-price', 'unknown-trade', 'unknown-trade', 'unknown-trade']);
    expect(exercised(events)).toEqual({ A: 1 });
  });

  it('are not moved by a price adjustment', () => {
    const dear = trade(10, P);
    const events = night(dear, adjust(dear, '9.5'), adjust(dear, '9.3', '11:00'));
    expect(refusals(events)).toEqual(['off-tick-price']);
    expect(exercised(events)).toEqual({ A: 10 });
  });
});

describe('10N01.C: ticks', () => {
  it.each([
    [{ premium: '0.125' }, []],
    [{ premium: "11'1" }, []],
    [{ premium: '0.0625' }, ['off-tick-price']],
    [{ premium: '11.1' }, ['off-tick-price']],
    [{ premium: undefined, cabinet: 1 }, []],
    [{ premium: undefined, cabinet: '6.00' }, []],
    [{ premium: undefined, cabinet: 0 }, ['off-tick-price']],
    [{ premium: undefined, cabinet: 7 }, ['off-tick-price']],
    [{ premium: undefined, cabinet: 2.5 }, ['off-tick-price']],
  ])('a trade at %j is refused as %j', (price, codes) => {
    const events = night(withData(price, trade(1, P)));
    expect(refusals(events)).toEqual(codes);
    expect(exercised(events)).toEqual(codes.length > 0 ? {} : { A: 1 });
  });
});

describe('10N01.E: strikes', () => {
  it('are multiples of five cents, zero and negative too', () => {
    const events = night(
      [150, 0, -10, 152].map((strike) => trade(1, put(strike))),
      loaded(put('-2.5'), 'A', 1, 0),
    );
    expect(dataOf(events, 'input.rejected').map(({ message }) => message)).toEqual([
      'strike -2.5 is not a multiple of 5 cents, which ZCW requires (10N01.E)',
      'strike 152 is not a multiple of 5 cents, which ZCW requires (10N01.E)',
    ]);
  });

  it('are the same series however they are spelled', () => {
    expect(exercised(night(trade(1, put('150.00')), trade(2, put("150'0"))))).toEqual({ A: 3 });
  });
});
