import { figuresOf } from '#libs/board';
import { hear, stateOf } from './hearing';

/** Looks once a second for so many seconds, at a partition that grows by `growth` each time. */
const beating = (seconds) => ({ seconds, growth: 1, canLook: true });
const silent = (seconds) => ({ seconds, growth: 0, canLook: true });
const unseen = (spell) => ({ ...spell, canLook: false });
const recreated = { seconds: 1, growth: -499, canLook: true };

function after(end, ...spells) {
  let [now, hearing] = [0, hear(undefined, end, 0)];
  for (const { seconds, growth, canLook } of spells) {
    for (let second = 0; second < seconds; second++) {
      [now, end] = [now + 1_000, end + growth];
      if (canLook) hearing = hear(hearing, end, now);
    }
  }
  return stateOf(hearing, now);
}

describe('a service', () => {
  it.each([
    ['running', 'from its first beat', 0, [beating(1)]],
    ['running', 'through a pause', 0, [beating(5), silent(29)]],
    ['stopped', 'after half a minute of silence', 0, [beating(5), silent(30)]],
    ['running', 'again with one beat', 0, [beating(5), silent(3_600), beating(1)]],
    ['unknown', 'at first, whatever beats the topic holds', 500, [silent(29)]],
    ['stopped', 'though it stopped before the first look', 500, [silent(30)]],
    ['unknown', 'if it has never beaten', 0, [silent(3_600)]],
    ['running', 'though a few looks fail', 0, [beating(5), unseen(beating(9))]],
    ['unknown', 'while the topic cannot be seen', 0, [beating(5), unseen(beating(11))]],
    ['unknown', 'and not stopped, once Kafka is back', 0, [beating(5), unseen(silent(60)), silent(5)]],
    ['unknown', 'if its beats came unseen', 0, [unseen(beating(5)), unseen(silent(60)), silent(5)]],
    ['unknown', 'on a topic that was made again', 500, [beating(1), recreated]],
    ['running', 'once it beats on that', 500, [beating(1), recreated, beating(1)]],
  ])('is %s %s', (state, _, end, spells) => expect(after(end, ...spells)).toBe(state));

  it('is unknown before any look', () => expect(stateOf(undefined, 0)).toBe('unknown'));
});

describe('the figures', () => {
  it.each([
    ['current', 'running', 'running', 'live'],
    ['unknown', 'running', 'running', 'behind'],
    ['unknown', 'running', 'unknown', 'live'],
    ['stale', 'stopped', 'unknown', 'live'],
    ['stale', 'stopped', 'running', 'incomplete'],
  ])('are %s with the engine %s, the relay %s and the feed %s', (figures, engine, relay, feed) =>
    expect(figuresOf({ intake: 'running', engine, relay }, feed)).toBe(figures),
  );
});
