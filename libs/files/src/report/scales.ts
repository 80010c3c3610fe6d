import { decimal, type Price, Refusal } from '#libs/rules';
import type { Entry } from '../cme';
import type { Crop } from './crops';
import type { Section } from './sections';

/** A wrong scale is off by ten at least, and strikes are listed around the future's price. */
const FARTHEST = 3;

interface Listed {
  readonly section: Section;
  readonly entry: Entry | Refusal;
}

function medianOf(rows: readonly Listed[], field: 'StrkPx' | 'SettlePrice'): Price | undefined {
  const cells = rows.flatMap(({ entry }) => (entry instanceof Refusal ? [] : (entry[field] ?? [])));
  return cells.map(decimal).sort((a, b) => a.comparedTo(b))[Math.floor(cells.length / 2)];
}

/** Whether a crop's strikes, as we read them, lie far from its futures in the same report. CME never states their scale. */
export function isOutOfScale(crop: Crop, rows: readonly Listed[]): boolean {
  const own = (wanted: Section['kind']) =>
    rows.filter(({ section }) => section.crop === crop && section.kind === wanted);
  const [price, options] = [medianOf(own('future'), 'SettlePrice'), own('option')];
  const codes = new Set(options.map(({ section }) => section.common.ID));
  return [...codes].some((code) => {
    const strike = medianOf(
      options.filter(({ section }) => section.common.ID === code),
      'StrkPx',
    );
    return price && strike && (strike.gt(price.times(FARTHEST)) || price.gt(strike.times(FARTHEST)));
  });
}
