import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { freePort } from '#libs/local-servers';

const PRODUCE = 0;

/** Stands between clients and a test's own server on loopback, as a network that can fail. */
export async function proxy(target) {
  const links = new Set();
  let isCut = () => false;
  let armed;

  const server = createServer((client) => {
    const upstream = connect(self.target, '127.0.0.1');
    const link = { ends: [client, upstream], opening: undefined, silent: false, onAnswer: undefined };
    let unread = Buffer.alloc(0);
    links.add(link);
    for (const socket of link.ends) {
      socket
        .setNoDelay()
        .on('error', () => {})
        .on('close', () => link.silent || close(link));
    }
    client.on('data', (chunk) => {
      link.opening ??= chunk;
      if ((link.silent ||= isCut(link.opening))) return;
      // Kafka's requests: a length, then the kind.
      for (unread = self.speaksKafka ? Buffer.concat([unread, chunk]) : unread; unread.length >= 6;) {
        if (unread.length < 4 + unread.readUInt32BE()) break;
        const isWork = unread.readUInt16BE(4) === PRODUCE && !unread.includes('expiry-heartbeats');
        if (armed && isWork) [link.onAnswer, armed] = [armed, undefined];
        unread = unread.subarray(4 + unread.readUInt32BE());
      }
      upstream.write(chunk);
    });
    upstream.on('data', (chunk) => {
      if (link.silent) return;
      if (!link.onAnswer) return client.write(chunk);
      close(link);
      link.onAnswer();
    });
  });
  const close = (link) => (links.delete(link), link.ends.forEach((end) => end.destroy()));

  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const self = {
    port,
    address: `127.0.0.1:${port}`,
    /** Where new connections go. */
    target,
    speaksKafka: false,
    /** Today's connections carry nothing more, and neither end is told. New ones work. */
    silence: () => links.forEach((link) => (link.silent = true)),
    /** Silences the connections, new ones too, whose first bytes match. */
    cut(matches = () => true) {
      isCut = matches;
      links.forEach((link) => (link.silent ||= link.opening !== undefined && isCut(link.opening)));
    },
    mend() {
      isCut = () => false;
      links.forEach((link) => link.silent && close(link));
    },
    /** Lets the next produce land and drops its answer, then calls back. */
    loseAcknowledgement: (onLost) => (armed = onLost),
    close: () => (links.forEach(close), server.close()),
  };
  return self;
}
