import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { MicroserviceOptions } from '@nestjs/microservices';
import { INPUT_TOPICS } from '#libs/contracts';
import {
  BROKER_STAMPED,
  checkTopics,
  ensureSettingsTopic,
  KafkaBatchTransport,
  KafkaClient,
  UNCOMPACTED,
} from '#libs/kafka';
import { Intake } from '#libs/pipeline';
import { nestOptions, type Service, ServiceContext, ServiceModule } from '#libs/service';
import { Database } from '#libs/store';
import { IntakeController } from './intake.controller';
import { WatermarkLoop } from './watermark.loop';

@Module({
  controllers: [IntakeController],
  providers: [
    WatermarkLoop,
    {
      provide: Intake,
      inject: [Database, ServiceContext],
      useFactory: (database: Database, { rulebook, environment }: ServiceContext) =>
        Intake.open(database, rulebook, environment.rehearsal ? 'rehearsal' : 'live'),
    },
  ],
})
class IntakeModule {}

/** Stores the input topics as facts, and moves the watermark. */
export const intake: Service = {
  name: 'intake',
  needs: ['databaseUrl', 'kafka', 'clockSkewMs', 'skipMissingInputs'],
  async start(context) {
    const { environment, log, fail, health } = context;
    const client = new KafkaClient(environment.kafka, log);
    if (environment.skipMissingInputs)
      log.warn('EXPIRY_SKIP_MISSING_INPUTS is set: inputs that have left a topic unread are given up');
    await ensureSettingsTopic(client);
    await checkTopics(client, INPUT_TOPICS, environment.rehearsal ? UNCOMPACTED : BROKER_STAMPED);
    const app = await NestFactory.createMicroservice<MicroserviceOptions>(
      ServiceModule.around(IntakeModule, context),
      {
        ...nestOptions(log),
        strategy: new KafkaBatchTransport(client, log, fail, health.watch('consumer')),
      },
    );
    await app.listen();
    return app;
  },
};
