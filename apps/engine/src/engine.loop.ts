import { Injectable } from '@nestjs/common';
import { Engine } from '#libs/pipeline';
import { Loop, ServiceContext } from '#libs/service';
import { Database } from '#libs/store';

@Injectable()
export class EngineLoop extends Loop {
  private readonly engine: Engine;

  constructor(database: Database, { environment, rulebook, log }: ServiceContext) {
    super(log, 150);
    this.engine = new Engine(database, {
      rulebook,
      secret: environment.secret,
      onFault: (subject, err) =>
        log.error({ subject, err }, 'nothing was committed; the subject will be tried again'),
    });
  }

  protected step(): Promise<boolean> {
    return this.engine.step();
  }
}
