import { Injectable } from '@nestjs/common';
import { Engine } from '#libs/pipeline';
import { drawKeyFrom } from '#libs/rules';
import { Loop, ServiceContext } from '#libs/service';
import { Database } from '#libs/store';
import { registerMetrics } from './metrics';

@Injectable()
export class EngineLoop extends Loop {
  private readonly engine: Engine;

  constructor(database: Database, context: ServiceContext) {
    super(context, 'engine', 150);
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
    registerMetrics(context.metrics, database, this.engine);
  }

  protected step(): Promise<boolean> {
    return this.engine.step();
  }
}
