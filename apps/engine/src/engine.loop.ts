import { Injectable } from '@nestjs/common';
import { KafkaClient, recordPlacements } from '#libs/kafka';
import { Engine } from '#libs/pipeline';
import { drawKeyFrom } from '#libs/rules';
import { Loop, ServiceContext } from '#libs/service';
import { Database } from '#libs/store';
import { registerMetrics } from './metrics';

@Injectable()
export class EngineLoop extends Loop {
  private readonly engine: Engine;

  constructor(database: Database, context: ServiceContext) {
    super(context, 'engine');
    const { knownSecrets, kafka } = context.environment;
    const client = new KafkaClient(kafka, context.log).impatient;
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
      onLoss: (subject) =>
        context.log.error({ subject }, 'the database has gone back; working on from what it holds'),
      recordPlacements: (placements) => recordPlacements(client, placements),
    });
    database.listen('watermark', () => this.wake());
    registerMetrics(context.metrics, database, this.engine);
  }

  protected async step(): Promise<number> {
    return (await this.engine.step()) ? 0 : 2_000;
  }
}
