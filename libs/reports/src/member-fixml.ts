import { ownIdOf } from '#libs/board';
import type { ExpiryEvent } from '#libs/contracts';
import { type Element, positionReport, reportOf } from '#libs/fixml';
import type { Fold } from '#libs/fold';
import { dayOf, type Rulebook } from '#libs/rules';

/** One member's part of the events, as FIXML messages. */
export class MemberFixml {
  private readonly told: Element[] = [];
  /** By subject, each open position as it was last stated. */
  private readonly positions = new Map<string, Map<string, Element>>();

  constructor(
    private readonly member: string,
    private readonly rulebook: Rulebook,
  ) {}

  add(event: ExpiryEvent, { quotes }: Fold): void {
    const { time, data } = event;
    this.notePositions(event);
    if (!('member' in data) || data.member !== this.member) return;
    const message = reportOf(event, this.rulebook, (request) => ({
      input: ownIdOf(this.member, request.input),
      isInTheMoney: quotes.isInTheMoney(request, dayOf(Date.parse(time))),
    }));
    if (message) this.told.push(message);
  }

  messages(): Element[] {
    return [...this.told, ...[...this.positions.values()].flatMap((reports) => [...reports.values()])];
  }

  private notePositions({ id, type, subject, time, data }: ExpiryEvent): void {
    const { positions, member, rulebook } = this;
    if (type === 'expiry.completed') positions.delete(subject);
    if (type !== 'positions.stated') return;
    const reports = positions.get(subject) ?? new Map<string, Element>();
    positions.set(subject, reports);
    data.positions.forEach((stated, index) => {
      if (stated.member !== member) return;
      const held = { right: data.right, strike: data.strike, ...stated };
      const key = JSON.stringify([held.right, held.strike, held.account]);
      if (held.long + held.short === 0) reports.delete(key);
      else reports.set(key, positionReport({ id: `${id}/${index + 1}`, subject, time, rulebook }, held));
    });
  }
}
