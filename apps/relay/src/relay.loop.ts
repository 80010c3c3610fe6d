import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { KafkaClient, Publisher } from '#libs/kafka';
import { Relay } from '#libs/pipeline';
import { Loop, ServiceContext } from '#libs/service';
import { Database } from '#libs/store';

@Injectable()
export class RelayLoop extends Loop implements OnApplicationShutdown {
  private readonly publisher: Publisher;
  private readonly relay: Relay;

  constructor(database: Database, context: ServiceContext) {
    super(context, 'relay', 100);
    const { environment, log } = context;
    this.publisher = new Publisher(new KafkaClient(environment.kafka, log));
    this.relay = new Relay(database, (topic, records) => this.publisher.send(topic, records));
  }

  protected step(): Promise<boolean> {
    return this.relay.step();
  }

  onApplicationShutdown(): Promise<void> {
    return this.publisher.close();
  }
}
