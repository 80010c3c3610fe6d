import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Gauge } from 'prom-client';
import { describeSource } from '#libs/contracts';
import { KafkaClient, LogEndReader } from '#libs/kafka';
import { LogRewound, Watermark } from '#libs/pipeline';
import { Loop, ServiceContext } from '#libs/service';
import { Database } from '#libs/store';

const BUSY_MS = 100;
const IDLE_MS = 2_000;

@Injectable()
export class WatermarkLoop extends Loop implements OnApplicationShutdown {
  private readonly ends: LogEndReader;
  private readonly watermark: Watermark;
  private idle = true;

  constructor(database: Database, context: ServiceContext) {
    super(context, 'watermark');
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

  /** Called when a batch has been stored. While it is busy, it looks often enough already. */
  nudge(): void {
    if (this.idle) this.wake();
  }

  protected async step(): Promise<number> {
    // A batch that is stored during this step may come too late for it.
    this.idle = true;
    try {
      this.idle = !(await this.watermark.advance(IDLE_MS * 2));
    } catch (error) {
      if (!(error instanceof LogRewound)) throw error;
      this.context.fail(error);
    }
    return this.idle ? IDLE_MS : BUSY_MS;
  }

  onApplicationShutdown(): Promise<void> {
    return this.ends.close();
  }
}
