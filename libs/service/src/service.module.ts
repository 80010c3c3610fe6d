import { type DynamicModule, Module, type OnApplicationShutdown } from '@nestjs/common';
import { Database, type Observer } from '#libs/store';
import { ServiceContext } from './context';
import { START_UP } from './health';
import { News } from './news';

/** A long migration keeps the start-up alive, and a long transaction the loop that bears the service's name. */
function observe({ name, health, log }: ServiceContext): Observer {
  const pulse = health.watch(`${name}'s database`);
  const news = new News((obstacle) => log.error(obstacle));
  let isHeldUp = false;
  pulse(true);
  return {
    onRound(obstacles) {
      isHeldUp = obstacles.length > 0;
      pulse(!isHeldUp);
      news.update(obstacles);
    },
    onProgress: () => [START_UP, name].forEach((part) => health.beat(part, isHeldUp)),
    onAction: (what) => log.warn(what),
  };
}

/** Gives a service its context and its own database connections. */
@Module({})
export class ServiceModule implements OnApplicationShutdown {
  constructor(private readonly database: Database) {}

  static around(module: DynamicModule['module'], context: ServiceContext): DynamicModule {
    const shared: DynamicModule = {
      module: ServiceModule,
      providers: [
        { provide: ServiceContext, useValue: context },
        {
          provide: Database,
          useFactory: () => Database.open(context.environment.databaseUrl, { observer: observe(context) }),
        },
      ],
      exports: [ServiceContext, Database],
    };
    return { module, imports: [shared] };
  }

  onApplicationShutdown(): Promise<void> {
    return this.database.close();
  }
}
