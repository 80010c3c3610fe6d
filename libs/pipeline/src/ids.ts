import { hash } from 'node:crypto';
import { referenceOf } from '#libs/lifecycle';
import { Refusal } from '#libs/rules';
import {
  type Arrival,
  findInputs,
  insertInputs,
  keyOf,
  type TakenInput,
  type Tx,
  unpackInput,
} from '#libs/store';

/** The key under which a second content of an id is remembered. */
function variantKey({ key, content }: Arrival): string {
  return `${key} ${hash('sha256', content)}`;
}

/** A variant's key without its hash, and any other as it is. */
export function idKeyOf(key: string): string {
  return /["\]]$/.test(key) ? key : key.slice(0, key.lastIndexOf(' '));
}

/** The key of the trade or correction that it names. One that names a subject names no other input. */
function referentKey(arrival: Arrival): string | undefined {
  const reference = arrival.subject === '' ? referenceOf(unpackInput(arrival)) : undefined;
  return reference && keyOf(reference);
}

/** The keys of the earlier inputs that can decide what becomes of these, but for the variants of their ids. */
export function keysNamedBy(arrivals: readonly Arrival[]): string[] {
  const keys = arrivals.map(({ key }) => key);
  for (const arrival of arrivals) {
    const named = referentKey(arrival);
    if (named !== undefined) keys.push(named);
  }
  return keys;
}

/**
 * The first input with an id stands. One that has come before, id and content, changes nothing and is dropped. One
 * with new content under an old id is refused, once. "Before" is by place, so inputs must be taken in order.
 */
export class Ids {
  private readonly known = new Map<string, TakenInput>();
  private readonly taken: TakenInput[] = [];

  /** Reads what earlier spans have left that bears on these. */
  static async before(tx: Tx, arrivals: readonly Arrival[]): Promise<Ids> {
    const ids = new Ids();
    await ids.recall(tx, keysNamedBy(arrivals));
    // Only an id that an earlier span took can have variants there.
    const reused = arrivals.filter((arrival) => ids.differs(arrival));
    await ids.recall(tx, reused.map(variantKey));
    return ids;
  }

  take(arrival: Arrival): 'first' | 'repeat' | Refusal {
    if (!this.known.has(arrival.key)) {
      this.remember(arrival);
      return 'first';
    }
    if (!this.differs(arrival) || this.known.has(variantKey(arrival))) return 'repeat';
    this.remember({ key: variantKey(arrival), content: arrival.content, at: arrival.at });
    const { type, id } = unpackInput(arrival);
    return new Refusal(
      'id-reused',
      `${type} "${id}" has come before with other content, and the first stands; use a new id`,
    );
  }

  /** Of the one that was taken last, so that no subject takes it for one that it has booked. */
  noteRefused({ key, content, at }: Arrival): void {
    this.taken.pop();
    this.remember({ key, content, at, isRefused: true });
  }

  /** The first with the id that it names, if that has come. */
  referentOf(arrival: Arrival): TakenInput | undefined {
    const named = this.known.get(referentKey(arrival) ?? '');
    return named && { key: named.key, content: named.content, at: named.at, isRefused: named.isRefused };
  }

  save(tx: Tx): Promise<void> {
    return insertInputs(tx, this.taken);
  }

  private async recall(tx: Tx, keys: readonly string[]): Promise<void> {
    for (const input of await findInputs(tx, keys)) this.known.set(input.key, input);
  }

  private differs(arrival: Arrival): boolean {
    const first = this.known.get(arrival.key);
    return first !== undefined && first.content !== arrival.content;
  }

  private remember(input: TakenInput): void {
    this.known.set(input.key, input);
    this.taken.push(input);
  }
}
