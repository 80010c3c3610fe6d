import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CloudEvent, Kafka as binding } from 'cloudevents';
import Decoder from 'kafkajs/src/protocol/decoder';
import decodeBatch from 'kafkajs/src/protocol/recordBatch/v0/decoder';
import { eventually, expiry, readLines, scratchFile } from '#test/cli';
import { fixml, request } from '#test/fixml';
import { abandon, bust, chicago, put, settled, settlement, trade, withData, withId } from '#test/inputs';
import { describeOnKafka, installation } from '#test/kafka';
import { play } from '#test/rehearsal';
import { exercised, refusals } from '#test/results';

const P = put(150);
const eventOf = (sent) =>
  new CloudEvent({
    ...sent,
    source: '/matching',
    datacontenttype: 'application/json',
    partitionkey: sent.id,
  });

function inMode(mode, sent) {
  const { key, headers, value } = binding[mode](eventOf(sent));
  // It lists the attributes that an event lacks too, which kafkajs will not take.
  const given = Object.fromEntries(Object.entries(headers).filter(([, text]) => text !== undefined));
  return { key, headers: given, value: typeof value === 'string' ? value : JSON.stringify(value) };
}

const framed = ({ value, ...rest }) => ({
  ...rest,
  value: Buffer.concat([Buffer.of(0, 0, 0, 0, 42), Buffer.from(value)]),
});

/** What a client of the Kafka binding makes of a topic, once it has that many records. */
async function readBySdk(house, topic, count) {
  const consumer = house.client.kafka.consumer({
    groupId: `${house.client.groupId}-${topic}`,
    maxWaitTimeInMs: 100,
  });
  const events = [];
  await consumer.connect();
  await consumer.subscribe({ topics: [house.client.nameOf(topic)], fromBeginning: true });
  await consumer.run({
    // The guards in this process leave batches packed, so kafkajs's own decoder unpacks them.
    async eachMessage({ message }) {
      for (const { key, value, headers } of (await decodeBatch(new Decoder(message.bytes))).records) {
        const texts = Object.fromEntries(Object.entries(headers).map(([name, text]) => [name, String(text)]));
        events.push(binding.toEvent({ key: String(key), value: String(value), headers: texts }));
      }
    },
  });
  await eventually(() => expect(events).toHaveLength(count)).finally(() => consumer.disconnect());
  return events;
}

async function withReleasedTopics(name, topicPrefix) {
  const house = await installation({
    rehearsal: true,
    partitions: 1,
    topicPrefix,
    settings: { EXPIRY_SECRET: 'example' },
  });
  const records = readLines(join(__dirname, `released/${name}.topics.ndjson`)).map((line) =>
    JSON.parse(line),
  );
  for (const one of new Set(records.map(({ topic }) => topic)))
    await house.sendRaw(
      one,
      records.filter(({ topic }) => topic === one),
    );
  return house;
}

describeOnKafka("with CloudEvents' own SDK", () => {
  it('an input is one input in every form, and the outputs are read as they were meant', async () => {
    const house = await installation({ rehearsal: true });
    await house.serve();
    const [ten, five, one] = [trade(10, P), trade(5, P), trade(1, P)];
    const forms = (sent) => [
      inMode('binary', sent),
      inMode('structured', sent),
      framed(inMode('binary', sent)),
      framed({ value: JSON.stringify(sent) }),
    ];
    const mistyped = withData({ quantity: 0 }, withId('M', one));
    await house.sendRaw('trades', [
      ...forms(ten),
      forms(five)[2],
      forms(one)[3],
      inMode('binary', mistyped),
      inMode('binary', bust(withId('none', one), '11:00')),
    ]);
    await house.sendRaw('instructions', [inMode('binary', abandon(4, P))]);
    await play(house, settled(), '23:00');

    const events = await house.awaitEvent('expiry.completed');
    expect([exercised(events), refusals(events)]).toEqual([{ A: 12 }, []]);
    const read = await readBySdk(house, 'expiry-events', events.length);
    expect(read.map((event) => JSON.parse(event.toString()))).toMatchObject(events);
    expect(read.every((event) => event.validate())).toBe(true);

    const letters = (await readBySdk(house, 'dead-letters', 2))
      .map(({ data }) => data)
      .sort((a, b) => a.code.localeCompare(b.code));
    const header = { name: 'ce_source', value: btoa('/matching') };
    expect(letters).toMatchObject([
      { code: 'malformed', input: 'M', key: btoa('M'), headers: expect.arrayContaining([header]) },
      { code: 'unknown-trade', key: expect.any(String), headers: expect.arrayContaining([header]) },
    ]);
    const extract = scratchFile('mend.ndjson');
    await house.expiry('dead-letters', '--code', 'malformed', '--extract', extract);
    expect(JSON.parse(readFileSync(extract, 'utf8'))).toMatchObject({
      id: 'M',
      type: mistyped.type,
      data: mistyped.data,
    });

    expect(await house.undisturbed()).toEqual(await house.lines());
    expect(await house.expiry('replay')).toMatchObject({ code: 0 });
  });
});

describeOnKafka('a record on a topic', () => {
  it('is read by the settings of its own time, whatever the configuration of an intake or a replay', async () => {
    const house = await installation({ rehearsal: true });
    await house.serve('intake', 'relay');
    const ask = (id, strike, quantity, time) =>
      house.sendRaw('instructions', [
        {
          value: fixml(
            request(`ReqID="${id}" TxnTyp="2" Actn="1"`, `<Qty Long="${quantity}"/>`)
              .replace('"150"', `"${strike}"`)
              .replace('23:00', time),
          ),
        },
      ]);
    const inCents = await house.serve('engine');
    await ask('1', '150', 1, '22:00');
    await inCents.stop();

    const cents = house.env.EXPIRY_CONFIG;
    house.env.EXPIRY_CONFIG = scratchFile('dollars.json', '{"fixml":{"strikeUnit":"dollars"}}');
    await house.serve('engine');
    await sleep(1_100);
    await ask('2', '1.5', 2, '22:10');
    await ask('3', '150', 3, '22:20');
    await play(house, [trade(10, P), settled()], '23:00');
    expect(exercised(await house.awaitEvent('expiry.completed'))).toEqual({ A: 8 });
    expect(await house.events('dead-letters')).toMatchObject([
      { data: { message: expect.stringContaining('only in cents') } },
    ]);
    for (const EXPIRY_CONFIG of [cents, house.env.EXPIRY_CONFIG])
      expect(await expiry(['replay'], { ...house.env, EXPIRY_CONFIG })).toMatchObject({ code: 0 });
  });

  // Schema 1797811200000 published these, and left the checkpoint at 17:30. They hold each form that it could not read.
  it('that an earlier release made a dead letter of stays one, and its like is read after the upgrade', async () => {
    const house = await withReleasedTopics('first-reader', 'released');
    const checkpoint = scratchFile(
      'checkpoint',
      readFileSync(join(__dirname, 'released/first-reader.checkpoint')),
    );
    expect(await house.expiry('rebuild', '--checkpoint', checkpoint)).toMatchObject({ code: 0 });
    const before = await house.lines();

    await house.serve();
    await sleep(1_100);
    const march = put(150, { product: 'ZCW', expiry: '2019-03' });
    await house.sendRaw('trades', [
      inMode('binary', withId('B1', trade(3, march, 'A', 'Z', '2018-11-26 09:00'))),
    ]);
    await house.expiry('publish', '/dev/null', '--advance-clock', chicago('2018-11-26 10:00'));
    await eventually(async () =>
      expect((await house.lines()).at(-1)).toContain('{"member":"A","account":"house","long":3,'),
    );
    expect(new Set((await house.lines()).filter((line) => line.includes('ZCW/2018-12')))).toEqual(
      new Set(before),
    );
    for (const flags of [[], ['--checkpoint', checkpoint]])
      expect(await house.expiry('replay', ...flags)).toMatchObject({
        code: 0,
        stdout: expect.stringContaining('Identical'),
      });
  });
});

describeOnKafka('a product that is built in since', () => {
  // Schema 1797897600000 published these. It refused a trade in OZS, written over several lines, and a price of ZS.
  it('stays refused in the records of before the upgrade, and is cleared after it', async () => {
    const house = await withReleasedTopics('corn-only', 'corn-only');
    const refused = await house.lines('dead-letters');
    expect(refused.map((line) => JSON.parse(line).data.code)).toEqual(['unknown-product', 'unknown-product']);

    await house.serve();
    const beans = put(890, { product: 'OZS', expiry: '2018-12' });
    const price = settlement('ZS', '881', '13:30', { month: '2019-01' });
    await play(house, [trade(3, beans, 'B', 'Z', '11:00'), price, settled()], '23:00');
    expect(exercised(await house.events())).toEqual({ A: 2, B: 3 });
    expect(new Set(await house.lines('dead-letters'))).toEqual(new Set(refused));
    expect(await house.expiry('replay', '--checkpoint', scratchFile('checkpoint'))).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Identical[^]*\nCheckpoint: /),
    });
  });
});
