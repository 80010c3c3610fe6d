import { setTimeout as sleep } from 'node:timers/promises';
import { DateTime } from 'luxon';
import { CBOT } from '#libs/rules';
import { input, settlement } from './inputs';

/** A Wheat-Corn expiry whose last trading day is set to today, for tests that run on the real clock. */
export function tonight(product = 'ZCW') {
  const date = DateTime.now().setZone('America/Chicago').toISODate();
  const subject = { product, expiry: '2099-12' };
  const prices = { month: subject.expiry, date };
  return {
    subject,
    // A cutoff can be moved only before it passes.
    config: {
      products: {
        [product]: { ...CBOT.products.ZCW, cutoff: '23:59', lastTradingDays: { [subject.expiry]: date } },
      },
    },
    settled: [settlement('ZW', '499.75', '13:30', prices), settlement('ZC', '359', '13:30', prices)],
    deadlines: (cutoffAt, finalAt) =>
      input(
        'schedule.changed',
        { product, date, cutoffAt: new Date(cutoffAt), finalAt: new Date(finalAt), by: 'president' },
        '12:00',
      ),
  };
}

export const sleepUntil = (time) => sleep(Math.max(0, time - Date.now()));

/** Waits out the last minutes of Chicago's day, in which `tonight` could not move its cutoff. */
export async function clearOfMidnight(needed = 150_000) {
  const left = DateTime.now().setZone('America/Chicago').endOf('day').diffNow().toMillis();
  if (left < needed) await sleep(left + 1_000);
}
