import { decimal, parsePrice, type Price } from '#libs/rules';

// How CME's text report writes each crop. It states none of this, so it is from the reports of 2015-10-29 and 2017-01-06.

/** One way to write a number. It is read as dollars, which CME's other files have. */
export interface Notation {
  readonly example: string;
  read(cell: string): Price | undefined;
}

function notation(example: string, form: RegExp, perDollar: number): Notation {
  // CME leaves out the 0 of a price below 1.
  const read = (cell: string) => parsePrice(cell.replace(/(?<!\d)(?=['.])/, '0'))?.div(perDollar);
  return { example, read: (cell) => (form.test(cell) ? read(cell) : undefined) };
}

const eighths = notation("376'2", /^\d{0,9}'[0-7]$/, 100);
const decimals = (example: string, perDollar: number) => notation(example, /^\d{0,9}\.\d{1,9}$/, perDollar);
const whole = (example: string, perDollar: number) => notation(example, /^-?\d{1,9}$/, perDollar);

/** In tenths of a cent, with the last digit lost. The tick is a quarter of a cent, so `52` is 5.25 and `57` is 5.75. */
const ricePremium: Notation = {
  example: '52, with 0, 2, 5 or 7 as its last digit',
  read: (cell) =>
    /^\d{0,9}[0257]$/.test(cell) ? decimal(/[27]$/.test(cell) ? `${cell}.5` : cell).div(1000) : undefined,
};

export interface Crop {
  /** The future's symbol and clearing code. */
  readonly Sym: string;
  readonly ID: string;
  /** The floor's codes for the future and its standard option. The other options go by their clearing codes. */
  readonly floor: readonly [future: string, option: string];
  /** A word of every heading. The floor's codes are not Globex's, where `ZL` is not lumber. */
  readonly named: RegExp;
  readonly price: Notation;
  readonly strike: Notation;
  readonly premium: Notation;
  /** Neither report has a calendar spread on it. */
  readonly hasUnseenSpreads?: true;
}

const GRAIN = { price: eighths, strike: whole('3750', 1000), premium: eighths };

// prettier-ignore
export const CROPS: readonly Crop[] = [
  { Sym: 'ZC', ID: 'C',  floor: ['C', 'PY'],    named: /corn/i, ...GRAIN },
  { Sym: 'ZW', ID: 'W',  floor: ['W', 'WZ'],    named: /wheat/i, ...GRAIN },
  { Sym: 'KE', ID: 'KW', floor: ['KEF', 'OKE'], named: /kansas|\bkc\b|hard red winter|hrw/i, ...GRAIN },
  { Sym: 'ZO', ID: 'O',  floor: ['O', 'OO'],    named: /\boat/i, ...GRAIN },
  { Sym: 'ZS', ID: 'S',  floor: ['S', 'CZO'],   named: /soy/i, ...GRAIN },
  // Meal's weeklies are headed SOY BEAN.
  { Sym: 'ZM', ID: '06', floor: ['SM', 'MY'],   named: /soy|meal/i, price: decimals('301.6', 1),   strike: whole('30500', 100),     premium: decimals('1.55', 1), hasUnseenSpreads: true },
  { Sym: 'ZL', ID: '07', floor: ['BO', 'OYC'],  named: /soy/i,      price: decimals('27.88', 100), strike: whole('28500', 100_000), premium: decimals('.740', 100) },
  { Sym: 'ZR', ID: '14', floor: ['RRF', 'RRC'], named: /\brice/i,   price: decimals('11.535', 1),  strike: whole('12400', 1000),    premium: ricePremium },
];
