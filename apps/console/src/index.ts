import rateLimit from '@fastify/rate-limit';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { renderPage } from '#libs/page';
import { keepHeapSmall } from '#libs/pipeline';
import { nestOptions, type Service, ServiceContext } from '#libs/service';
import { Access } from './access';
import { ApiController } from './api.controller';
import { Feed } from './feed';
import { openApiDocument } from './openapi';

export { openApiDocument };

const BODY_BYTES = 4_096;
/** An open page makes up to four requests a second, and operators behind one proxy share an address. */
const REQUESTS_PER_TEN_SECONDS = 500;

@Module({ controllers: [ApiController], providers: [Feed, Access] })
class ConsoleModule {}

/** Shows the published events, and sends designees' acts to the operations topic. It has no database. */
export const operatorConsole: Service = {
  name: 'console',
  needs: ['kafka', 'consoleUsers', 'consoleAddress'],
  async start(context) {
    keepHeapSmall();
    const adapter = new FastifyAdapter({
      bodyLimit: BODY_BYTES,
      requestTimeout: 30_000,
      forceCloseConnections: true,
    });
    const module = { module: ConsoleModule, providers: [{ provide: ServiceContext, useValue: context }] };
    const app = await NestFactory.create<NestFastifyApplication>(module, adapter, nestOptions(context.log));
    await app.register(rateLimit, { max: REQUESTS_PER_TEN_SECONDS, timeWindow: 10_000 });

    const { html, contentSecurityPolicy } = renderPage();
    const server = app.getHttpAdapter().getInstance();
    server.addHook('onSend', async (_, reply) => {
      reply.headers({
        'content-security-policy': contentSecurityPolicy,
        'x-content-type-options': 'nosniff',
        'referrer-policy': 'no-referrer',
        'cache-control': 'no-store',
      });
    });
    // Neither holds any data, so neither needs a token.
    server.get('/', (_, reply) => reply.type('text/html; charset=utf-8').send(html));
    server.get('/openapi.json', () => openApiDocument());

    const { host, port } = context.environment.consoleAddress;
    await app.listen(port, host);
    return app;
  },
};
