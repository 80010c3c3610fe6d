import type { EventData, ExpiryEvent } from '#libs/contracts';
import { grouped } from '#libs/figures';
import { seriesName } from '#libs/rules';
import { accountName, chicago } from './names';

type Request = Omit<EventData<'instruction.accepted'>, 'warnings'>;

function describeRequest(request: Request): string {
  return `${accountName(request)} to ${request.action} ${grouped(request.quantity)} of the ${seriesName(request)}`;
}

function warned(warnings: readonly string[]): string {
  return warnings.length > 0 ? ` (warning: ${warnings.join(', ')})` : '';
}

/** A line of the night's story: the input concerned, and what became of it. */
export function tell({ type, data }: ExpiryEvent): [string, string] | undefined {
  switch (type) {
    case 'instruction.accepted':
      return [
        data.input,
        `instruction: ${describeRequest(data)}${data.replaces === undefined ? '' : `, in place of ${data.replaces}`}${warned(data.warnings)}`,
      ];
    case 'threshold.accepted':
      return [
        data.input,
        `threshold: ${accountName(data)} ${data.minimum === '0' ? 'has none' : `abandons under ${data.minimum}`}`,
      ];
    case 'correction.pending':
      return [
        data.input,
        `correction asked (${data.reason}): ${describeRequest(data)}${warned(data.warnings)}`,
      ];
    case 'correction.accepted':
    case 'correction.declined':
      return [data.input, `${type.replace('.', ' ')} by ${data.by}`];
    case 'correction.lapsed':
      return [data.input, 'correction lapsed undecided'];
    case 'input.rejected':
      return [
        data.input,
        `refused as ${data.code}: ${data.inputType}${data.member === undefined ? '' : ` from ${data.member}`}`,
      ];
    case 'expiry.rescheduled':
    case 'expiry.postponed':
      return [data.input, `cutoff now ${chicago(data.cutoffAt)}, final processing ${chicago(data.finalAt)}`];
    case 'trade.reviewed':
      return [
        data.input,
        `review of trade ${data.trade}: ${data.outcome === 'stands' ? 'stands at' : 'adjusted to'} ${data.price}`,
      ];
    case 'hold.ended':
      return [
        data.input ?? '',
        `${data.code} ${data.by === undefined ? 'is mended' : `released by ${data.by}`}`,
      ];
    case 'expiry.cutoff-reached':
      return ['', 'cutoff'];
    case 'exercise-day.completed':
    case 'expiry.completed':
      return ['', 'final processing'];
    default:
      return undefined;
  }
}
