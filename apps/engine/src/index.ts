import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { announceSettings, KafkaClient } from '#libs/kafka';
import { keepHeapSmall } from '#libs/pipeline';
import { secretIdOf } from '#libs/rules';
import { nestOptions, type Service, ServiceModule } from '#libs/service';
import { EngineLoop } from './engine.loop';

@Module({ providers: [EngineLoop] })
class EngineModule {}

/** Applies facts up to the watermark and fires the deadlines. It needs Kafka only to record its settings and placements. */
export const engine: Service = {
  name: 'engine',
  needs: ['secret', 'knownSecrets', 'databaseUrl', 'kafka'],
  async start(context) {
    const { environment, rulebook, log } = context;
    keepHeapSmall();
    const client = new KafkaClient(environment.kafka, log);
    const history = await announceSettings(client, environment.rehearsal, rulebook, environment.secret);
    log.info({ version: history.at(-1)?.version }, 'settings in force');
    const known = environment.knownSecrets.map(secretIdOf);
    if (history.some(({ secretId }) => !known.includes(secretId))) {
      log.warn('an earlier secret is not in EXPIRY_RETIRED_SECRETS; a rebuild from the topics would need it');
    }
    return NestFactory.createApplicationContext(
      ServiceModule.around(EngineModule, context),
      nestOptions(log),
    );
  },
};
