import type { Future, Product } from '../rulebook';
import { GRAIN, OUTRIGHT, withLegs } from './defaults';

// From CME's contract specifications. docs/products.md says which terms rest on what. The plausible ranges are ours.

const CRUSH_MONTHS = [1, 3, 5, 7, 8, 9, 10, 12];
const range = (low: string, high: string) => ({ plausible: { low, high } });

// prettier-ignore
export const FUTURES = {
  ZW: { ...GRAIN, codes: ['W'] },
  ZC: { ...GRAIN, codes: ['C'] },
  KE: { ...GRAIN, codes: ['KW'] },
  ZO: { ...GRAIN, codes: ['O'] },
  ZS: { ...GRAIN, codes: ['S'],  months: [1, 3, 5, 7, 8, 9, 11], ...range('200', '6000') },
  ZM: { ...GRAIN, codes: ['06'], months: CRUSH_MONTHS, unit: 'dollars a ton', dollarsPerCent: '100', tick: '0.1', ...range('50', '1500') },
  ZL: { ...GRAIN, codes: ['07'], months: CRUSH_MONTHS, unit: 'cents a pound', dollarsPerCent: '600', tick: '0.01', ...range('5', '250') },
  ZR: { ...GRAIN, codes: ['14'], months: [1, 3, 5, 7, 9, 11], unit: 'cents a hundredweight', dollarsPerCent: '20', tick: '0.5', ...range('200', '6000') },
} satisfies Record<string, Future>;

/** What the options on each future have in common. */
// prettier-ignore
export const CROPS = {
  ZW: { crop: 'Wheat',        chapter: '14A', strikeInterval: '5',   premiumTick: '0.125', reviewClass: 'grains' },
  KE: { crop: 'KC wheat',     chapter: '14L', strikeInterval: '5',   premiumTick: '0.125', reviewClass: 'kcbt' },
  ZO: { crop: 'Oats',         chapter: '15A', strikeInterval: '5',   premiumTick: '0.125', reviewClass: 'grains' },
  ZS: { crop: 'Soybeans',     chapter: '11A', strikeInterval: '10',  premiumTick: '0.125', reviewClass: 'grains' },
  ZM: { crop: 'Soybean meal', chapter: '13A', strikeInterval: '5',   premiumTick: '0.05',  reviewClass: 'soybean-meal' },
  ZL: { crop: 'Soybean oil',  chapter: '12A', strikeInterval: '0.5', premiumTick: '0.005', reviewClass: 'soybean-oil' },
  ZR: { crop: 'Rough rice',   chapter: '17A', strikeInterval: '20',  premiumTick: '0.25',  reviewClass: 'grains' },
};

function option(future: keyof typeof CROPS, kind: string, terms: Partial<Product>): Product {
  const { crop, ...common } = CROPS[future];
  const month = terms.newCropMonth ? 'new-crop' : 'nearest';
  return { ...OUTRIGHT, ...common, name: `${crop}, ${kind}`, ...withLegs({ future, month }), ...terms };
}

const standard = (future: keyof typeof CROPS) =>
  option(future, 'standard and serial', { codes: FUTURES[future].codes });
const weekly = (future: keyof typeof CROPS, code: string) =>
  option(future, 'weekly', { cycle: 'weekdays', weekCodes: { [code]: 'friday' } });
const newCrop = (future: keyof typeof CROPS, code: string, terms: Partial<Product>) =>
  option(future, 'short-dated new crop', { codes: [code], ...terms });

export const OPTIONS: Record<string, Product> = {
  OZW: standard('ZW'),
  OKE: standard('KE'),
  OZO: standard('ZO'),
  OZS: standard('ZS'),
  OZM: standard('ZM'),
  OZL: standard('ZL'),
  OZR: standard('ZR'),
  'OZW-W': weekly('ZW', 'WZ'),
  'OKE-W': weekly('KE', 'OK'),
  'OZS-W': weekly('ZS', 'CZ'),
  'OZM-W': weekly('ZM', 'MZ'),
  'OZL-W': weekly('ZL', 'OZ'),
  OSD: newCrop('ZS', 'SDF', { newCropMonth: 11 }),
  OWD: newCrop('ZW', 'WDF', { newCropMonth: 7, months: [3, 5, 12] }),
  KWE: newCrop('KE', 'KWO', { newCropMonth: 7, months: [3, 5, 12] }),
};
