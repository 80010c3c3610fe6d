import { DateTime, IANAZone } from 'luxon';
import { quote } from '#libs/contracts';
import { lookUp } from '#libs/rules';
import type { Dialect } from '../records';
import { Unclear } from './unclear';

// prettier-ignore
const OFFSETS = {
  Z: 'Z', UTC: 'Z', GMT: 'Z', EST: '-05:00', EDT: '-04:00', CST: '-06:00', CDT: '-05:00', MST: '-07:00', MDT: '-06:00',
  PST: '-08:00', PDT: '-07:00', BST: '+01:00', CET: '+01:00', CEST: '+02:00',
};
const [CHICAGO, NEW_YORK] = ['America/Chicago', 'America/New_York'];
// prettier-ignore
const ZONES = {
  CT: CHICAGO, CENTRAL: CHICAGO, CHICAGO, ET: NEW_YORK, EASTERN: NEW_YORK, 'NEW YORK': NEW_YORK,
  MT: 'America/Denver', PT: 'America/Los_Angeles', LONDON: 'Europe/London',
};
/** Java puts the zone's name behind it. */
const OFFSET = /^(?:UTC|GMT)?([+-])(\d\d?)(?::?(\d\d))?(?: ?[[(].*[\])])?$/i;

/** As RFC 3339 writes it, for a time on the wall in the zone that follows it in its cell. */
export function offsetOf(local: string, written: string, repeatedHour: Dialect['repeatedHour']): string {
  const [, sign, hours = '', minutes = '00'] = OFFSET.exec(written) ?? [];
  if (sign) return `${sign}${hours.padStart(2, '0')}:${minutes}`;
  const name = written.replace(/^[[(](.*)[\])]$|^(Z)\[.*\]$/, '$1$2').replace(/ time$/i, '');
  const fixed = lookUp(OFFSETS, name.toUpperCase());
  if (fixed) return fixed;
  const zone = lookUp(ZONES, name.toUpperCase()) ?? name;
  // An abbreviation such as IST stands for several.
  if (!zone.includes('/') || !IANAZone.create(zone).isValid)
    throw new Unclear(
      `has the zone ${quote(name)}, which is not known; write an offset, or a name such as ${CHICAGO}`,
    );

  const time = DateTime.fromISO(local, { zone });
  const clocks = `${zone.replace(/^.*\//, '').replaceAll('_', ' ')}'s clocks`;
  if (!time.isValid) throw new Unclear('is not a time of day');
  if (time.toFormat('HH:mm') !== local.slice(11, 16))
    throw new Unclear(`falls in the hour that ${clocks} skip in spring`);
  const [first, second] = time.getPossibleOffsets().sort((a, b) => a.toMillis() - b.toMillis());
  if (second && !repeatedHour) {
    throw new Unclear(
      `falls in the hour that ${clocks} repeat in autumn; add an offset, or say which with --repeated-hour first or --repeated-hour second`,
    );
  }
  return ((repeatedHour === 'second' ? second : first) ?? time).toFormat('ZZ');
}
