import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Gauge } from 'prom-client';
import { describeSource } from '#libs/contracts';
import { KafkaClient, LogEndReader } from '#libs/kafka';
import { LogRewound, Watermark } from '#libs/pipeline';
import { Loop, ServiceContext } from '#libs/service';
import { Database } from '#libs/store';

@Injectable()
export class WatermarkLoop extends Loop implements OnApplicationShutdown {
  private readonly ends: LogEndReader;
  private readonly watermark: Watermark;

  constructor(database: Database, context: ServiceContext) {
    super(context, 'watermark', 250);
    const { kafka, rehearsal, clockSkewMs } = context.environment;
    this.ends = new LogEndReader(new KafkaClient(kafka, context.log));
    this.watermark = new Watermark(database, () => this.ends.read(), { rehearsal, skewMs: clockSkewMs });
    const lag: Gauge = new Gauge({
      name: 'expiry_input_lag_records',
      help: 'Records on an input partition that are not yet stored.',
      labelNames: ['partition'],
      registers: [context.metrics],
      collect: () =>
        this.watermark.lag.forEach(({ source, records }) =>
          lag.set({ partition: describeSource(source) }, records),
        ),
    });
  }

  protected async step(): Promise<boolean> {
    try {
      await this.watermark.advance();
    } catch (error) {
      if (!(error instanceof LogRewound)) throw error;
      this.context.fail(error);
    }
    return false;
  }

  onApplicationShutdown(): Promise<void> {
    return this.ends.close();
  }
}
