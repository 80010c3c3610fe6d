import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Gauge } from 'prom-client';
import { describeSource } from '#libs/contracts';
import { KafkaClient, LogEndReader } from '#libs/kafka';
import { LogRewound, Watermark } from '#libs/pipeline';
import { Loop, ServiceContext } from '#libs/service';
import { Database } from '#libs/store';

const BUSY_MS = 100;
const IDLE_MS = 2_000;
/** Faster than an intake stores, so a pause reckoned by it ends before the backlog does. */
const RECORDS_PER_MS = 200;

@Injectable()
export class WatermarkLoop extends Loop implements OnApplicationShutdown {
  private readonly ends: LogEndReader;
  private readonly watermark: Watermark;
  private idle = true;
  private batches = 0;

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
    this.batches++;
    if (this.idle) this.wake();
  }

  protected async step(): Promise<number> {
    const { batches } = this;
    this.idle = false;
    try {
      const isAwaited = await this.watermark.advance(IDLE_MS * 2);
      // A batch that was stored during this step may have come too late for it.
      this.idle = !isAwaited && batches === this.batches;
    } catch (error) {
      if (!(error instanceof LogRewound)) throw error;
      this.context.fail(error);
    }
    return this.idle ? IDLE_MS : this.pauseWhileBusy();
  }

  /** Each move holds up intake and has the engine save its positions, so a long backlog is taken in long strides. */
  private pauseWhileBusy(): number {
    const backlog = this.watermark.lag.reduce((sum, { records }) => sum + records, 0);
    return Math.min(IDLE_MS, Math.max(BUSY_MS, backlog / RECORDS_PER_MS));
  }

  onApplicationShutdown(): Promise<void> {
    return this.ends.close();
  }
}
