import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { KafkaClient, LogEndReader } from '#libs/kafka';
import { LogRewound, Watermark } from '#libs/pipeline';
import { Loop, ServiceContext } from '#libs/service';
import { Database } from '#libs/store';

@Injectable()
export class WatermarkLoop extends Loop implements OnApplicationShutdown {
  private readonly ends: LogEndReader;
  private readonly watermark: Watermark;

  constructor(
    database: Database,
    private readonly context: ServiceContext,
  ) {
    super(context.log, 250);
    const { kafka, rehearsal, clockSkewMs } = context.environment;
    this.ends = new LogEndReader(new KafkaClient(kafka, context.log));
    this.watermark = new Watermark(database, () => this.ends.read(), { rehearsal, skewMs: clockSkewMs });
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
