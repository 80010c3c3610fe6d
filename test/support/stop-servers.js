module.exports = async () => {
  await Promise.all(globalThis.servers.map((server) => server.remove()));
  if (globalThis.skipNotice) process.stderr.write(globalThis.skipNotice);
};
