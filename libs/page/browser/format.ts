import { DateTime } from 'luxon';
import { centsOf, counted, formatCents, grouped as plainlyGrouped } from '#libs/figures';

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

export function figure(amount: number | string | undefined): string {
  return amount === undefined ? '' : grouped(amount);
}

export function dollars(amount: string): string {
  return grouped(amount).replace(/\d/, '$$$&');
}

export function sumOfDollars(amounts: readonly (string | undefined)[]): string {
  return formatCents(amounts.reduce((sum, amount = '0.00') => sum + centsOf(amount), 0n));
}

export function duration(milliseconds: number): string {
  const seconds = Math.floor(Math.abs(milliseconds) / 1000);
  if (seconds >= 2 * 86_400) return counted(Math.floor(seconds / 86_400), 'day');
  const two = (number: number) => String(number).padStart(2, '0');
  return `${Math.floor(seconds / 3600)}:${two(Math.floor(seconds / 60) % 60)}:${two(seconds % 60)}`;
}

export function sentence(text: string): string {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${/[.?]$/.test(text) ? '' : '.'}`;
}
