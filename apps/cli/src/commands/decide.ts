import { operate } from '../operate';

export function execute(
  correction: string,
  decision: 'accept' | 'decline',
  { by }: { by: string },
): Promise<number> {
  return operate('correction.decided', { correction, decision, by });
}
