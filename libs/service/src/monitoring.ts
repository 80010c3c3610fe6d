import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { collectDefaultMetrics, type Registry } from 'prom-client';
import { messageOf } from '#libs/errors';
import { type Address } from '#libs/settings';
import type { RunningService } from './context';
import type { Health, Verdict } from './health';

/** Probes and metrics, once for the whole process, and up before any service so that a slow start shows. */
export async function startMonitoring(
  address: Address,
  health: Health,
  metrics: Registry,
): Promise<RunningService> {
  collectDefaultMetrics({ register: metrics, eventLoopMonitoringPrecision: 1000 });
  const send = (response: ServerResponse, status: number, type: string, body: string) =>
    response.writeHead(status, { 'content-type': type }).end(body);
  const judge = (response: ServerResponse, verdict: Verdict) =>
    send(response, verdict.ok ? 200 : 503, 'application/json', JSON.stringify(verdict));

  const server = createServer(({ url }, response) => {
    if (url === '/healthz') judge(response, health.liveness());
    else if (url === '/readyz') judge(response, health.readiness());
    else if (url !== '/metrics') send(response, 404, 'text/plain', 'Try /healthz, /readyz or /metrics.');
    else {
      metrics.metrics().then(
        (text) => send(response, 200, metrics.contentType, text),
        (error: unknown) => send(response, 503, 'text/plain', messageOf(error)),
      );
    }
  });
  await once(server.listen(address.port, address.host), 'listening');
  return {
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}
