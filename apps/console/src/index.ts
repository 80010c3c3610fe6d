import { Board } from '#libs/board';
import type { Service } from '#libs/service';
import { keepHeapSmall } from '#libs/settings';
import { Allowance, startSite } from '#libs/site';
import { ActsController } from './acts.controller';
import { openApiDocument } from './openapi';
import { ViewsController } from './views.controller';

export { openApiDocument };

const BODY_BYTES = 4_096;
/** An open page makes up to four requests a second, and several may share a user. */
const REQUESTS_OF_A_USER = 500;

/** Shows the published events, and sends designees' acts to the operations topic. It has no database. */
export const operatorConsole: Service = {
  name: 'console',
  needs: ['kafka', 'console'],
  start(context) {
    keepHeapSmall();
    const allowance = new Allowance(REQUESTS_OF_A_USER);
    return startSite(context, {
      name: 'console',
      controllers: [ViewsController, ActsController],
      providers: [{ provide: Board, useValue: new Board(context.rulebook) }],
      document: openApiDocument(),
      bodyBytes: BODY_BYTES,
      limit: ({ name }) => allowance.spend(name),
    });
  },
};
