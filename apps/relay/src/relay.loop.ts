import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { KafkaClient, Publisher } from '#libs/kafka';
import { Relay } from '#libs/pipeline';
import { Loop, ServiceContext } from '#libs/service';
import { Database, Listener } from '#libs/store';

@Injectable()
export class RelayLoop extends Loop implements OnApplicationShutdown {
  private readonly publisher: Publisher;
  private readonly relay: Relay;
  private readonly listener: Listener;

  constructor(database: Database, context: ServiceContext) {
    super(context, 'relay');
    const { environment, log } = context;
    this.publisher = new Publisher(new KafkaClient(environment.kafka, log));
    this.listener = new Listener(environment.databaseUrl, 'outbox', () => this.wake());
    this.relay = new Relay(database, (topic, records) => this.publisher.send(topic, records));
  }

  protected async step(): Promise<number> {
    await this.listener.listen();
    return (await this.relay.step()) ? 0 : 1_000;
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.publisher.close(), this.listener.close()]);
  }
}
