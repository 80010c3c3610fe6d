import { freePort } from '#libs/local-servers';
import { contractName, Refusal, termsOf } from '#libs/rules';
import { rulebookFrom } from '#libs/settings';
import { accessibilityFaults, describeInBrowser, phoneFaults, rowsOf, shows, signIn } from '#test/browser';
import { call, settlement, trade, withData } from '#test/inputs';
import { describeOnKafka } from '#test/kafka';
import { openSite } from '#test/sites';

// These prices are made up.
const PRICES = { ZW: 500, KE: 460, ZC: 360, ZO: 290, ZS: 880, ZM: 305, ZL: 28, ZR: 1080 };
const expiry = '2018-12';

/** Every built-in product that expires that evening, and enough of the house's own to make 60. */
function evening() {
  const listed = (rulebook) =>
    Object.keys(rulebook.products)
      .map((product) => termsOf(product, expiry, rulebook))
      .filter((terms) => !(terms instanceof Refusal));
  const row = { name: 'Ours', futures: ['ZC'], strikeInterval: '5', strikesEachSide: 0, style: 'european' };
  const own = Array.from({ length: 60 - listed(rulebookFrom({})).length }, (_, i) => [`X${i}`, row]);
  const config = { products: Object.fromEntries(own) };
  const all = listed(rulebookFrom(config));
  const trades = all.map(({ product, underlying: [first, second] }) => {
    const strike = PRICES[first.future] - (PRICES[second?.future] ?? 0);
    return withData({ premium: '1' }, trade(10, call(strike, { product, expiry }), '303'));
  });
  const contracts = new Map(
    all.flatMap(({ underlying }) => underlying).map((one) => [contractName(one), one]),
  );
  const prices = [...contracts.values()].map(({ future, month }) =>
    settlement(future, String(PRICES[future] + (month === expiry ? 1 : 0.5)), '13:30', { month }),
  );
  return { config, trades, prices };
}

describeOnKafka('an evening of 60 subjects', () => {
  describeInBrowser('in a browser', () => {
    it('is read at a glance, names each unit, and keeps every result', async () => {
      const { config, trades, prices } = evening();
      const members = `127.0.0.1:${await freePort()}`;
      const { address, play } = await openSite('console', ['gateway', 'intake', 'engine', 'relay'], {
        config,
        settings: { EXPIRY_GATEWAY: members },
      });
      const [operator, member] = [await signIn(address, 'president'), await signIn(members, 303)];
      const lines = operator.getByRole('region', { name: 'Subjects' }).getByRole('listitem');
      await play(trades, '12:00');
      await shows(operator, '60 subjects await final prices');

      const isOats = ({ data }) => data.future === 'ZO';
      await play(
        prices.filter((price) => !isOats(price)),
        '17:00',
      );
      await shows(operator, 'Would not complete: OZO/2018-12.');
      expect(await lines.allInnerTexts()).toEqual([
        expect.stringMatching(/^OZO\/2018-12[^]*ZO 2018-12 is overdue/),
        expect.stringMatching(/^59 subjects/),
      ]);
      await operator.getByRole('button', { name: 'OZM/2018-12' }).click();
      await shows(operator, 'Within 5 dollars a ton');
      await operator.getByRole('button', { name: 'CZC/2018-12' }).click();
      await shows(operator, 'ZC 2018-12 361 − ZC 2019-03 360.5 = 0.5');
      await member.getByLabel('Find an expiry').fill('ozl');
      await member.getByRole('button', { name: 'OZL/2018-12' }).click();
      await shows(member, 'Minimum, cents a pound');
      await shows(member, '$6,000.00');
      await member.getByLabel('Find an expiry').fill('');
      for (const page of [operator, member])
        expect([await accessibilityFaults(page), await phoneFaults(page)]).toEqual([[], []]);

      await play([settlement('ZO', '291', '17:10')], '20:00');
      await shows(operator, '60 subjects completed and verified');
      await shows(member, '$6,000.00');
      expect(await member.getByRole('navigation').getByRole('button').count()).toBe(60);
      expect(await rowsOf(member, 'Results')).not.toEqual([]);
      expect([operator.problems, member.problems]).toEqual([[], []]);
    });
  });
});
