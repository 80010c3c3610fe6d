import { setTimeout as sleep } from 'node:timers/promises';
import type { BeforeApplicationShutdown, OnApplicationBootstrap } from '@nestjs/common';
import type { ServiceContext } from './context';

const RETRY_MS = 1_000;

/** Repeats a step for as long as the application runs: at once while there is work, otherwise after a rest. */
export abstract class Loop implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly stopping = new AbortController();
  private running: Promise<void> | undefined;

  protected constructor(
    protected readonly context: ServiceContext,
    private readonly name: string,
    private readonly restMs: number,
  ) {}

  /** Says whether there was work. */
  protected abstract step(): Promise<boolean>;

  onApplicationBootstrap(): void {
    this.running = this.run();
  }

  /** Lets the step in hand finish. */
  async beforeApplicationShutdown(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    const pulse = this.context.health.watch(this.name);
    while (!signal.aborted) {
      const pause = await this.step().then(
        (worked) => {
          pulse(true);
          return worked ? 0 : this.restMs;
        },
        (err: unknown) => {
          pulse(false);
          this.context.log.error({ err }, `the ${this.name} failed and will try again`);
          return RETRY_MS;
        },
      );
      if (pause > 0) await sleep(pause, undefined, { signal }).catch(() => undefined);
    }
  }
}
