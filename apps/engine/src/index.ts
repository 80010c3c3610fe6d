import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { nestOptions, type Service, ServiceModule } from '#libs/service';
import { EngineLoop } from './engine.loop';

@Module({ providers: [EngineLoop] })
class EngineModule {}

/** Applies facts up to the watermark and fires the deadlines. It never talks to Kafka. */
export const engine: Service = {
  name: 'engine',
  needs: ['secret', 'databaseUrl'],
  start: (context) =>
    NestFactory.createApplicationContext(
      ServiceModule.around(EngineModule, context),
      nestOptions(context.log),
    ),
};
