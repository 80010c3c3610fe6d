import { DateTime } from 'luxon';
import { counted, grouped as plainlyGrouped } from '../../board/src/figures';

const CHICAGO = { zone: 'America/Chicago', locale: 'en-US' };

export function chicago(time: string, format = 'HH:mm:ss'): string {
  return DateTime.fromISO(time, CHICAGO).toFormat(format);
}

/** From the value of a `datetime-local` field, read as Chicago time. */
export function fromChicago(local: string): string | undefined {
  return DateTime.fromISO(local, CHICAGO).toISO() ?? undefined;
}

export { counted };

/** With a true minus sign. */
export function grouped(amount: number | string): string {
  return plainlyGrouped(amount).replace('-', '−');
}

export function dollars(amount: string): string {
  return grouped(amount).replace(/\d/, '$$$&');
}

export function duration(milliseconds: number): string {
  const seconds = Math.floor(Math.abs(milliseconds) / 1000);
  if (seconds >= 2 * 86_400) return counted(Math.floor(seconds / 86_400), 'day');
  const two = (number: number) => String(number).padStart(2, '0');
  return `${Math.floor(seconds / 3600)}:${two(Math.floor(seconds / 60) % 60)}:${two(seconds % 60)}`;
}
