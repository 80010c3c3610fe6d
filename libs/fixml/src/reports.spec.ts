import { CBOT, decimal } from '#libs/rules';
import { rulebookFrom } from '#libs/settings';
import { maintenanceReport } from './reports';
import { dialectOf, instructionOf } from './requests';
import { childOf } from './xml';

const REQUEST = {
  input: '7',
  action: 'abandon',
  quantity: 4,
  right: 'put',
  strike: '355',
  member: '111',
  account: 'house',
};

function report(subject, config = {}, more = {}) {
  const heading = { id: 'E1', subject, time: '2018-07-06T22:00:00.000Z', rulebook: rulebookFrom(config) };
  return maintenanceReport(heading, { ...REQUEST, ...more }, {});
}

describe('a PosMntRpt', () => {
  it.each([
    ['OZC/2018-12', 'C'],
    ['OCD/2018-12', 'CDF'],
    ['OZC-W/2018-07-13', 'PY2'],
    ['OZC-W/2018-07-10', 'OZC-W'],
    ['COPY/2018-12', 'COPY'],
  ])('names %s by the code %s, which a request can give back', (subject, ID) => {
    const config = { products: { COPY: CBOT.products.OZC } };
    const written = report(subject, config);
    const { attributes } = childOf(written, 'Instrmt');
    expect(attributes).toMatchObject({
      Sym: subject.split('/')[0],
      ID,
      Src: 'H',
      Exch: 'CBT',
      StrkPx: '355',
    });
    delete attributes.Sym;
    const { product, expiry } = instructionOf({ element: written }, dialectOf(rulebookFrom(config))).data;
    expect(`${product}/${expiry}`).toBe(subject);
  });

  it('gives the strike in the unit that requests have, and the firm with its origin', () => {
    const written = report('OZC/2018-12', { fixml: { strikeUnit: 'dollars' } });
    expect(childOf(written, 'Instrmt').attributes.StrkPx).toBe('3.55');
    expect(childOf(written, 'Pty', ({ attributes }) => attributes.R === '1')).toMatchObject({
      attributes: { ID: '111' },
      children: [{ name: 'Sub', attributes: { ID: '2', Typ: '26' } }],
    });
  });

  it.each(['cents', 'dollars'])(
    'with strikes in %s, can be given back for every monthly product',
    (strikeUnit) => {
      const config = { fixml: { strikeUnit } };
      const rulebook = rulebookFrom(config);
      for (const [product, { cycle, strikeInterval }] of Object.entries(rulebook.products)) {
        if (cycle !== 'monthly') continue;
        const strike = decimal(strikeInterval).times(60).toFixed();
        const written = maintenanceReport(
          { id: 'E1', subject: `${product}/2018-12`, time: '2018-07-06T22:00:00.000Z', rulebook },
          { ...REQUEST, strike },
          {},
        );
        delete childOf(written, 'Instrmt').attributes.Sym;
        expect(instructionOf({ element: written }, dialectOf(rulebook)).data).toMatchObject({
          product,
          strike,
        });
      }
    },
  );

  it.each([
    ['OZM', '305', '305'],
    ['OZL', '27.5', '0.275'],
    ['CZC', '-12', '-0.12'],
  ])('gives the %s strike %s in dollars as %s', (product, strike, StrkPx) => {
    const written = report(`${product}/2018-12`, { fixml: { strikeUnit: 'dollars' } }, { strike });
    expect(childOf(written, 'Instrmt').attributes.StrkPx).toBe(StrkPx);
  });

  it('has OptStat only once there is a price', () => {
    const statuses = [true, false, undefined].map(
      (isInTheMoney) => report('OZC/2018-12', {}, { isInTheMoney }).attributes.OptStat,
    );
    expect(statuses).toEqual(['1', '0', undefined]);
  });
});
