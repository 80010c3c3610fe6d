import { useState } from 'preact/hooks';
import type { SubjectHeading } from '#libs/board';
import { chicago } from '../format';
import { groupsOf, Names } from '../names';
import { Search } from '../pager';

/** More than this many are worth a search. */
const FEW = 12;

interface Props {
  readonly subjects: SubjectHeading[];
  readonly today: string;
  readonly chosen: string | undefined;
  readonly choose: (name: string) => void;
}

/** A member's expiries by day, tonight's first. */
export function Expiries({ subjects, today, chosen, choose }: Props) {
  const [query, search] = useState('');
  const found = subjects.filter(({ name }) => name.includes(query.trim().toUpperCase()));
  const isTonight = ({ day }: SubjectHeading) => Number(day.date === today);
  const days = groupsOf(
    found.sort((a, b) => isTonight(b) - isTonight(a)),
    ({ day }) => day.date,
  );
  return (
    <nav class="expiries" aria-label="Expiries">
      {subjects.length > FEW && <Search label="Find an expiry" hint="OZS" value={query} onSearch={search} />}
      <div class="days">
        {days.map(({ first: { day }, all }) => (
          <div key={day.date}>
            <span class="quiet">{day.date === today ? 'Tonight' : chicago(day.date, 'd MMM yyyy')}</span>
            <Names subjects={all} chosen={chosen} choose={choose} />
          </div>
        ))}
        {days.length === 0 && <p class="quiet">You have no such expiry.</p>}
      </div>
    </nav>
  );
}
