import { operate } from '../operate';

export function execute(
  correction: string,
  decision: 'accept' | 'decline',
  { contracts, dollars, by }: { contracts?: number; dollars?: string; by: string },
): Promise<number> {
  return operate('correction.decided', { correction, decision, contracts, dollars, by });
}
