import type { Logger } from 'pino';
import type { Registry } from 'prom-client';
import type { Rulebook } from '#libs/rules';
import type { Environment } from '#libs/settings';
import type { Health } from './health';

/** What every service is started with. */
export class ServiceContext {
  constructor(
    readonly name: string,
    readonly environment: Environment,
    readonly rulebook: Rulebook,
    readonly log: Logger,
    readonly health: Health,
    readonly metrics: Registry,
    /** Stops the whole process, loudly. For what no retry can mend. */
    readonly fail: (error: unknown) => void,
  ) {}
}

export interface RunningService {
  close(): Promise<void>;
}

export interface Service {
  readonly name: string;
  /** The settings it cannot do without, which are checked before any service starts. */
  readonly needs: readonly (keyof Environment)[];
  start(context: ServiceContext): Promise<RunningService>;
}
