import {
  addMonths,
  type Calendar,
  decimal,
  formatPrice,
  type Future,
  type Month,
  monthNumber,
  previousBusinessDay,
} from '#libs/rules';
import type { Entries } from '../entries';
import type { Twinning } from '../notices';
import type { Settlement } from '../stored';
import { settlementKey } from '../subject/prices/prices';

// A price that is copied from the line above or below leaves two months with the same one. Those are twins, if they
// were well apart the day before. Only the market sees every month.

function neighboursOf(month: Month, { months }: Future): Month[] {
  return [1, -1].flatMap((step) => {
    const year = Array.from({ length: 12 }, (_, index) => addMonths(month, step * (index + 1)));
    return year.find((other) => months.includes(monthNumber(other))) ?? [];
  });
}

/** Says which months have gained or lost a twin, now that this price has been entered. */
export function findTwins(
  settlements: Entries<Settlement>,
  { future, month: entered, date }: Settlement,
  { listed, calendar, dollars }: { listed: Future; calendar: Calendar; dollars: string },
): Twinning[] {
  const dayBefore = previousBusinessDay(date, calendar);
  const on = (day: string, month: Month) => settlements.get(settlementKey({ future, month }, day));

  function twinOf({ month, price }: Settlement): Settlement['twin'] {
    for (const other of neighboursOf(month, listed)) {
      const [own, its] = [on(dayBefore, month), on(dayBefore, other)];
      if (on(date, other)?.price !== price || !own || !its || own.doubt || its.doubt) continue;
      const above = decimal(own.price).minus(its.price);
      if (above.abs().times(listed.dollarsPerCent).gte(dollars))
        return { month: other, above: formatPrice(above) };
    }
    return undefined;
  }

  return [entered, ...neighboursOf(entered, listed)].flatMap((month) => {
    const entry = on(date, month);
    const twin = entry && twinOf(entry);
    return (twin ?? entry?.twin) ? { month, twin } : [];
  });
}
