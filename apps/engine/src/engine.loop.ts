import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Engine } from '#libs/pipeline';
import { drawKeyFrom } from '#libs/rules';
import { Loop, ServiceContext } from '#libs/service';
import { Database, Listener } from '#libs/store';
import { registerMetrics } from './metrics';

@Injectable()
export class EngineLoop extends Loop implements OnApplicationShutdown {
  private readonly engine: Engine;
  private readonly listener: Listener;

  constructor(database: Database, context: ServiceContext) {
    super(context, 'engine');
    const { knownSecrets } = context.environment;
    this.engine = new Engine(database, {
      drawKeyOf(subject, secretId) {
        // Any other key would publish a second, different draw under the same event ids.
        const key = drawKeyFrom(knownSecrets, subject, secretId);
        if (key !== undefined) return key;
        throw new Error(
          `${subject} opened under an earlier secret (${secretId}); add it to EXPIRY_RETIRED_SECRETS`,
        );
      },
      onFault: (subject, err) =>
        context.log.error({ subject, err }, 'nothing was committed; the subject will be tried again'),
    });
    this.listener = new Listener(context.environment.databaseUrl, 'watermark', () => this.wake());
    registerMetrics(context.metrics, database, this.engine);
  }

  protected async step(): Promise<number> {
    await this.listener.listen();
    return (await this.engine.step()) ? 0 : 2_000;
  }

  onApplicationShutdown(): Promise<void> {
    return this.listener.close();
  }
}
