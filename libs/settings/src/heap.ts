import { setFlagsFromString } from 'node:v8';

/** By default V8 lets the heap grow to four times what is live before it collects. */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=60');
  // V8 would take a batch's objects for long-lived ones, and then all that they point to would outlive the batch.
  setFlagsFromString('--no-allocation-site-pretenuring');
}
