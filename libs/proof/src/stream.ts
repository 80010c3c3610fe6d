import { hash } from 'node:crypto';
import { deadLetter, describeIssues, type ExpiryEvent, expiryEvent, isObject } from '#libs/contracts';

export interface Finding {
  /** An event's id, or the place of a line that is no event. */
  readonly at: string;
  readonly fault: string;
}

export type Report = (at: string, fault: string) => void;

interface Arrival {
  readonly event: ExpiryEvent;
  /** Its bytes without `chain`, which is what `chain` is a hash of. */
  readonly chained: string;
}

/** Puts one subject's events in order, drops repeats, and checks each against the one before it. */
class SubjectStream {
  /** 48 bits of each event's hash, to tell a repeat from an impostor without keeping the events. */
  private readonly seen: number[] = [];
  private readonly early = new Map<number, Arrival>();
  private next = 1;
  private chain: string | undefined = '';

  constructor(
    private readonly subject: string,
    private readonly take: (event: ExpiryEvent) => void,
    private readonly report: Report,
  ) {}

  add(arrival: Arrival): void {
    const { id, sequence, chain } = arrival.event;
    const fingerprint = parseInt(hash('sha256', chain + arrival.chained).slice(0, 12), 16);
    const known = this.seen[sequence];
    if (known !== undefined) {
      if (known !== fingerprint) this.report(id, 'comes twice with different content');
      return;
    }
    this.seen[sequence] = fingerprint;
    this.early.set(sequence, arrival);
    this.flush();
  }

  /** The event that later ones are waiting for, if there is one. */
  get missing(): string | undefined {
    return this.early.size > 0 ? `${this.subject}/${this.next}` : undefined;
  }

  finish(): void {
    for (const sequence of [...this.early.keys()].sort((a, b) => a - b)) {
      if (sequence < this.next) continue;
      const more = sequence - this.next - 1;
      this.report(
        `${this.subject}/${this.next}`,
        `is missing${more > 0 ? `, and so are the ${more} after it` : ''}`,
      );
      this.next = sequence;
      this.chain = undefined;
      this.flush();
    }
  }

  private flush(): void {
    for (let arrival; (arrival = this.early.get(this.next)); this.early.delete(this.next++)) {
      const { event, chained } = arrival;
      const id = `${this.subject}/${this.next}`;
      if (event.id !== id) this.report(id, `bears the id ${event.id}`);
      if (this.chain !== undefined && hash('sha256', this.chain + chained) !== event.chain) {
        this.report(id, 'was changed or forged: its chain does not follow from the event before it');
      }
      this.chain = event.chain;
      this.take(event);
    }
  }
}

/** Reads published lines, in any order and with repeats, and hands on each subject's events in sequence. */
export class EventStream {
  private readonly subjects = new Map<string, SubjectStream>();

  constructor(
    private readonly take: (event: ExpiryEvent) => void,
    private readonly report: Report,
  ) {}

  /** Dead letters are passed over. */
  add(line: string, place: string): void {
    let json: unknown;
    try {
      json = JSON.parse(line);
    } catch {
      return this.report(place, 'is not JSON');
    }
    const parsed = expiryEvent.safeParse(json);
    if (!parsed.success || !isObject(json)) {
      if (deadLetter.safeParse(json).success) return;
      const named = isObject(json) && typeof json.id === 'string' ? `${place} (${json.id})` : place;
      return this.report(named, `is not an event: ${parsed.error && describeIssues(parsed.error, json)}`);
    }
    const { subject } = parsed.data;
    const stream = this.subjects.get(subject) ?? new SubjectStream(subject, this.take, this.report);
    this.subjects.set(subject, stream);
    const bytes = line.trim();
    const seal = `,"chain":"${parsed.data.chain}"}`;
    // A doubled key, for one, would mean one thing to us and another to the next reader.
    if (JSON.stringify(json) !== bytes || !bytes.endsWith(seal))
      this.report(parsed.data.id, 'is not written as an event is: its bytes have been changed');
    stream.add({ event: parsed.data, chained: `${bytes.slice(0, -seal.length)}}` });
  }

  /** The gaps so far, which a later event may yet fill. */
  gaps(): Finding[] {
    return [...this.subjects.values()].flatMap(({ missing }) =>
      missing === undefined ? [] : { at: missing, fault: 'is missing' },
    );
  }

  /** Reports the gaps, and hands on what lay behind them. */
  finish(): void {
    for (const stream of this.subjects.values()) stream.finish();
  }
}
