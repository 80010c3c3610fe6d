// Starts the servers that the environment does not name. `npm test` has built dist by now.
const { startPostgres } = require('../../dist/libs/local-servers/src');
const { startKafka } = require('../../dist/tools/kafka/broker');
const { KafkaUnavailable } = require('../../dist/tools/kafka/jars');

async function postgres(servers) {
  const { url, server } = await startPostgres();
  servers.push(server);
  process.env.TEST_DATABASE_URL = url;
}

async function kafka(servers) {
  try {
    const { broker, server } = await startKafka();
    servers.push(server);
    process.env.TEST_KAFKA_BROKERS = broker;
  } catch (error) {
    if (!(error instanceof KafkaUnavailable) || process.env.CI === 'true') throw error;
    const rule = '!'.repeat(100);
    globalThis.skipNotice = `\n${rule}\nTHE KAFKA SUITES ARE SKIPPED. ${error.message}\nInstall Java 17 and Maven, or set TEST_KAFKA_BROKERS.\n${rule}\n`;
    process.stderr.write(globalThis.skipNotice);
  }
}

module.exports = async () => {
  process.env.EXPIRY_POSTGRES_PROGRAMS ??= process.env.TEST_POSTGRES_PROGRAMS ?? '';
  const servers = (globalThis.servers = []);
  await Promise.all([
    process.env.TEST_DATABASE_URL || postgres(servers),
    process.env.TEST_KAFKA_BROKERS || kafka(servers),
  ]);
};
