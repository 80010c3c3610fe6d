// Counts and whole cents as text. The pages use these too, so this imports nothing.

export function grouped(amount: number | string): string {
  return String(amount).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatCents(cents: bigint): string {
  const digits = String(cents < 0n ? -cents : cents).padStart(3, '0');
  return `${cents < 0n ? '-' : ''}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

export function centsOf(dollars: string): bigint {
  return BigInt(dollars.replace('.', ''));
}

/** A leg's future, with its month too where another leg has the same future. */
export function legLabel({ future, month }: Contract, legs: readonly Contract[]): string {
  return legs.filter((leg) => leg.future === future).length > 1 ? `${future} ${month}` : future;
}

type Contract = Readonly<Record<'future' | 'month', string>>;
