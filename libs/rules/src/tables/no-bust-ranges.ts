import type { DatedTable } from './dated';

/** An amount in the row's unit, or a count of the option's ticks. */
export type Width = string | { readonly ticks: number };

/** One class of options in Rule 588.G, under one method. */
export interface NoBustRow {
  readonly unit: string;
  /** `none` where the rule gives the class no range at all. */
  readonly method: 'static' | 'delta' | 'none';
  /** Static: the width of the reasonable market. By delta: its least width. */
  readonly reasonability?: Width | undefined;
  /** By delta: the share of fair value that competes with the delta risk. */
  readonly premiumShare?: string | undefined;
  /** By delta: what stands in for the underlying future's no-bust range, where the row fixes it. */
  readonly futuresRange?: string | undefined;
  /** The no-bust range is this, where the row gives a fixed one. */
  readonly range?: Width | undefined;
  /** Otherwise it is 20% of the premium, up to this or, by default, a quarter of the future's range. */
  readonly rangeCap?: Width | undefined;
  readonly note?: string | undefined;
}

/** The notice that replaced the static method does not say when that began. */
const ALWAYS = '1970-01-01';

/** The trade date from which CME Group's Submission 10-193 applies. */
const BY_DELTA_FROM = '2010-07-19';

type Figures = Omit<NoBustRow, 'unit' | 'method'>;

function rows(unit: string, before: Figures, after: Figures) {
  return [
    { from: ALWAYS, unit, method: 'static', ...before },
    { from: BY_DELTA_FROM, unit, method: 'delta', premiumShare: '0.2', ...after },
  ] as const;
}

/** Most rows differ only in three figures: the static width, the static cap, and the least width by delta. */
function usual(unit: string, width: Width, rangeCap: Width, leastWidth: Width) {
  return rows(unit, { reasonability: width, rangeCap }, { reasonability: leastWidth });
}

const ticks = (count: number) => ({ ticks: count });

// Sixty-fourths of a point.
const [TWO, FOUR, FIVE, TEN, TWELVE] = ['0.03125', '0.0625', '0.078125', '0.15625', '0.1875'];
const treasuries = (futuresRange: string) =>
  rows('points', { reasonability: FOUR, rangeCap: TWO }, { reasonability: TWO, futuresRange, rangeCap: TWO });

/** Both option tables of Rule 588.G. Grains are in cents, as the rule's own example works them. */
export const NO_BUST_RANGES: DatedTable<NoBustRow> = {
  eurodollars: rows(
    'basis points',
    { reasonability: '2', range: ticks(2) },
    { reasonability: '1', range: ticks(2) },
  ),
  'treasury-notes': treasuries(TEN),
  'treasury-bond': treasuries(TWELVE),
  'fed-funds': usual('basis points', '4', '2', '2'),
  'interest-rate-swaps': usual('points', TEN, FIVE, FIVE),
  'overnight-index-swaps': rows(
    'basis points',
    { reasonability: '3', range: ticks(2) },
    { reasonability: '3' },
  ),
  equities: usual('index points', '2', '1', '1'),
  djia: usual('index points', '20', '10', '10'),
  fx: rows(
    'as quoted',
    { reasonability: ticks(20), rangeCap: ticks(10) },
    { reasonability: ticks(10), premiumShare: '0.05' },
  ),
  agricultural: usual('dollars', '0.01', '0.005', '0.005'),
  grains: usual('cents', '2', '1', '1'),
  'soybean-oil': usual('dollars', '0.001', '0.0005', '0.0005'),
  'soybean-meal': usual('dollars', '1', '0.5', '0.5'),
  'non-farm-payroll': [{ from: ALWAYS, unit: 'as quoted', method: 'none' }],
  ethanol: usual('dollars', '0.05', '0.025', '0.02'),
  mgex: usual('cents', '1', '0.5', '1'),
  kcbt: usual('cents', '1', '0.5', '1'),
  lumber: usual('dollars', '4', '2', '2'),
  'crude-oil': rows(
    'dollars',
    {
      reasonability: '0.25',
      rangeCap: '0.5',
      note: 'as printed, though every other static cap is half its width',
    },
    { reasonability: '0.1' },
  ),
  'heating-oil': usual('dollars', '0.015', '0.0075', '0.0076'),
  rbob: usual('dollars', '0.015', '0.0075', '0.0076'),
  'natural-gas': rows(
    'dollars',
    { reasonability: '0.1', rangeCap: '0.05' },
    {
      reasonability: '0.05',
      note: 'the text has delta "of" the futures range, read as "times" like every other row',
    },
  ),
  gold: usual('dollars', '4', '2', '2'),
  silver: usual('dollars', '0.1', '0.05', '0.05'),
  copper: usual('dollars', '0.02', '0.01', '0.01'),
};
