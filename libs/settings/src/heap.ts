import { getHeapStatistics, setFlagsFromString } from 'node:v8';

const SLACK_BYTES = 80_000_000;
const [LEAST_PERCENT, MOST_PERCENT] = [25, 150];
const LOOK_MS = 1_000;

let looks: NodeJS.Timeout | undefined;

/**
 * By default V8 lets the heap grow to four times what is live before it collects. This gives it about the same slack at
 * any size, so that a small heap is seldom collected and a large one does not double.
 */
export function keepHeapSmall(): void {
  // V8 would take a batch's objects for long-lived ones, and then all that they point to would outlive the batch.
  setFlagsFromString('--no-allocation-site-pretenuring');
  const adjust = () => {
    const percent = Math.round((100 * SLACK_BYTES) / getHeapStatistics().used_heap_size);
    setFlagsFromString(`--heap-growing-percent=${Math.min(MOST_PERCENT, Math.max(LEAST_PERCENT, percent))}`);
  };
  adjust();
  looks ??= setInterval(adjust, LOOK_MS).unref();
}
