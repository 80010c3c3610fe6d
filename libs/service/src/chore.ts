import type { Logger } from 'pino';
import type { RunningService } from './context';

const RETRY_MS = 5_000;

export interface Chore {
  readonly everyMs: number;
  /** For the log, once when it begins to fail and once when it works again. */
  readonly failed: string;
  readonly mended: string;
  run(): Promise<void>;
  /** Drops its connections, which ends a run that is waiting. */
  close(): Promise<void>;
}

/** Repeats what a service can do without. Unlike a `Loop`, it bears on no probe, and nothing waits for it. */
export function startChore(chore: Chore, log: Logger): RunningService {
  let [isFailing, isClosed] = [false, false];
  let timer: NodeJS.Timeout | undefined;
  async function repeat(): Promise<void> {
    try {
      await chore.run();
      if (isFailing) log.info(chore.mended);
      isFailing = false;
    } catch (err) {
      if (!isFailing && !isClosed) log.warn({ err }, chore.failed);
      isFailing = true;
    }
    if (!isClosed) timer = setTimeout(() => void repeat(), isFailing ? RETRY_MS : chore.everyMs);
  }
  void repeat();
  return {
    close() {
      isClosed = true;
      clearTimeout(timer);
      return chore.close();
    },
  };
}
