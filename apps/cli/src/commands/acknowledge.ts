import { operate } from '../operate';

export function execute(alert: string, { by }: { by: string }): Promise<number> {
  return operate('alert.acknowledged', { alert, by });
}
