import { Readings } from './readings';

const settings = (version, rulebook, readerVersion = 2) => ({ version, rulebook, readerVersion });

describe('a record is read by', () => {
  it('the configuration until there are settings, and then by the first from the beginning', () => {
    const readings = new Readings('configured');
    expect([readings.at(5).rulebook, readings.isCurrentAt(5)]).toEqual(['configured', false]);
    readings.add(settings(1, 'first'), 9_000);
    expect([readings.at(5).rulebook, readings.isCurrentAt(5)]).toEqual(['first', true]);
  });

  it("the first releases' reader until a second after newer settings, and never by it again", () => {
    const readings = new Readings('configured');
    readings.add(settings(1, 'old', null), 1_000);
    readings.add(settings(2, 'new'), 5_000);
    readings.add(settings(2, 'a rival'), 5_000);
    readings.add(settings(3, 'old again', null), 7_000);
    expect([5_999, 6_000, 9_000].map((stamp) => readings.at(stamp))).toEqual([
      { rulebook: 'old', readsEveryForm: false, readsFixmlStrictly: false },
      { rulebook: 'new', readsEveryForm: true, readsFixmlStrictly: false },
      { rulebook: 'new', readsEveryForm: true, readsFixmlStrictly: false },
    ]);
  });
});
