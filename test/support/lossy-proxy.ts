import { once } from 'node:events';
import { connect, createServer } from 'node:net';

const PRODUCE = 0;

/** Stands between clients and a test's own broker. When armed, it lets one produce land and drops its answer. */
export async function lossyProxy(port, brokerPort) {
  const sockets = new Set();
  let armed;
  const server = createServer((client) => {
    const broker = connect(brokerPort, '127.0.0.1');
    let [unread, dropping] = [Buffer.alloc(0), undefined];
    for (const socket of [client, broker]) {
      sockets.add(socket.setNoDelay());
      socket
        .on('error', () => {})
        .on('close', () => [client, broker].forEach((end) => sockets.delete(end.destroy())));
    }
    client.on('data', (chunk) => {
      unread = Buffer.concat([unread, chunk]);
      while (unread.length >= 6 && unread.length >= 4 + unread.readUInt32BE()) {
        if (armed && unread.readUInt16BE(4) === PRODUCE) [dropping, armed] = [armed, undefined];
        unread = unread.subarray(4 + unread.readUInt32BE());
      }
      broker.write(chunk);
    });
    broker.on('data', (chunk) => (dropping ? (client.destroy(), dropping()) : client.write(chunk)));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    /** Resolves once an acknowledgement has been lost. */
    loseNextAcknowledgement: () => new Promise((resolve) => (armed = resolve)),
    close: () => (sockets.forEach((socket) => socket.destroy()), server.close()),
  };
}
