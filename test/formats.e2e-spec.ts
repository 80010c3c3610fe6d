import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromFile, Parser } from '@asyncapi/parser';
import Ajv from 'ajv';
import { parse } from 'csv-parse/sync';
import { inputKind } from '#libs/contracts';
import { FixmlReader } from '#libs/fixml';
import {
  eventually,
  EXAMPLE,
  EXPIRY,
  expiry,
  ndjson,
  readLines,
  ROOT,
  run,
  scratchFile,
  start,
} from '#test/cli';
import { fixml, request } from '#test/fixml';
import { abandon, chicago, put, settled, trade } from '#test/inputs';
import { describeOnKafka, installation } from '#test/kafka';
import { exercised, legs, refusals } from '#test/results';
import { apiDocuments } from '#tools/api-documents';

const P = put(150);
const CSV = EXAMPLE.replace('.ndjson', '.csv');
const API = join(ROOT, 'docs/api');
let example;
beforeAll(async () => {
  example = await run(EXAMPLE);
});

describe('expiry run and publish', () => {
  it('give a CSV the same events as NDJSON, from a pipe too', async () => {
    expect((await run(CSV)).lines).toEqual(example.lines);
    const piped = await start('sh', [
      '-c',
      'cat "$0" | "$1" "$2" publish /dev/stdin --dry-run',
      CSV,
      process.execPath,
      EXPIRY,
    ]).ended;
    expect(piped).toMatchObject({
      code: 0,
      stdout:
        'Would send 11 inputs to trades, 3 inputs to settlement-prices, 3 inputs to instructions, 1 input to operations.\n',
    });
  });

  it('are tried by a dry run against what the engine is sure to refuse', async () => {
    const rows = ['OZC,2026-07,420', 'OZC,2026-07,4.20', 'OZX,2026-07,420', 'ZCW,2026-06,150'];
    const file = scratchFile(
      'loads.csv',
      [
        'id,type,member,account,right,long,short,product,expiry,strike',
        ...rows.map((row, i) => `${i},position.loaded,101,house,call,1,0,${row}`),
      ].join('\n'),
    );
    const { code, stderr } = await expiry(['publish', file, '--dry-run']);
    expect([
      code,
      [...stderr.matchAll(/loads.csv:(\d): .* \[(.*)\]/g)].map((found) => found.slice(1)),
    ]).toEqual([
      1,
      [
        ['3', 'off-grid-strike'],
        ['4', 'unknown-product'],
        ['5', 'unknown-expiry'],
      ],
    ]);
  });

  it('name the flag that settles an ambiguous date, and take it', async () => {
    const file = scratchFile(
      'closed.csv',
      'id,type,time,date,by\nM1,market.closed,2026-01-02 08:00,03/04/2026,president\n',
    );
    const [asked, told] = await Promise.all(
      [[], ['--date-order', 'dmy']].map((flags) => expiry(['publish', file, '--dry-run', ...flags])),
    );
    expect(asked).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/closed.csv:2: date "03\/04\/2026" .* --date-order/),
    });
    expect(told.code).toBe(0);
  });

  it.each([
    ['in dollars', '4.9975', { A: 6 }, []],
    ['wrongly in cents', '499.75', {}, ['implausible-price']],
  ])("take CME's prices %s and a member's FIXML", async (_, wheat, expected, codes) => {
    const rows = [`ZW,W,${wheat}`, 'ZC,C,3.59', 'ZN,21,119.25'].map(
      (row) => `2018-11-23,FUT,201812,${row}\n`,
    );
    const prices = scratchFile('cbt.settle.s.csv', `BizDt,SecTyp,MMY,Sym,ID,SettlePrice\n${rows.join('')}`);
    const { events, stderr } = await run(
      [trade(10, P)],
      prices,
      scratchFile('requests.xml', fixml(request())),
    );
    expect([exercised(events), refusals(events)]).toEqual([expected, codes]);
    expect(stderr).toContain('Skipped 1 settlement of other products');
  });
});

describe('expiry report', () => {
  const report = async (events, member, format) =>
    (await expiry(['report', events, '--member', member, '--format', format])).stdout;

  it("gives a member its own results and money, and nobody else's", async () => {
    const [table, csv] = await Promise.all(
      ['table', 'csv'].map((format) => report(example.output, '303', format)),
    );
    // It bought 15 at 10.75 and 5 at 11.5, and exercised 18 that were 9.25 in the money.
    expect(table).toContain('premium -10,937.50, variation 8,325.00');
    const rows = parse(csv, { columns: true });
    expect(new Set(rows.map(({ member }) => member))).toEqual(new Set(['303']));
    expect(rows.at(-1)).toMatchObject({
      kind: 'leg',
      side: 'buy',
      quantity: '18',
      future: 'ZC',
      price: '349.75',
      amount: '8325.00',
    });
  });

  it('keeps text from becoming a formula or markup, and negative numbers as numbers', async () => {
    const holder = { member: 'M', account: '=HYPERLINK("<a>&",\u0001)' };
    const { output } = await run([trade(1, put(-5), 'A', holder), settled({ wheat: '350' })]);
    const rows = parse(await report(output, 'M', 'csv'), { columns: true });
    expect(rows.at(-1)).toMatchObject({ account: `'${holder.account}`, strike: '-5', amount: '-200.00' });
    expect(JSON.stringify(messagesIn(await report(output, 'M', 'fixml')))).toContain(
      JSON.stringify(holder.account.replace('\u0001', '\ufffd')),
    );
  });

  function messagesIn(text) {
    const messages = [];
    const reader = new FixmlReader(({ element }) => messages.push(element));
    reader.write(text);
    reader.end();
    return messages;
  }

  it('writes FIXML for instructions, assignments and legs', async () => {
    const inputs = [
      trade(10, P),
      trade(3, P, 'B', 'A/customer'),
      settled(),
      abandon(99, P, 'A', '16:00'),
      abandon(4, P),
      abandon(1, P, 'A', '18:01'),
    ];
    const { output } = await run([...inputs, abandon(1, P, 'Z')].flat());
    const brief = ({ name, attributes: { Stat, AsgnMeth, TrdSubTyp, LastPx } }) =>
      [name, Stat, AsgnMeth, TrdSubTyp, LastPx].filter(Boolean).join(' ');
    const own = messagesIn(await report(output, 'A', 'fixml'));
    expect(own.map(brief)).toEqual([
      ...['PosMntRpt 1', 'PosMntRpt 0', 'PosMntRpt 2', 'AsgnRpt R'],
      ...['TrdCaptRpt 9 499.75', 'TrdCaptRpt 9 349.75', 'TrdCaptRpt 10 499.75', 'TrdCaptRpt 10 349.75'],
    ]);
    expect(own.slice(0, 3).map(({ attributes }) => attributes.OptStat)).toEqual(['1', '1', '1']);
    expect(own[3].children.find(({ name }) => name === 'Qty').attributes).toEqual({
      Typ: 'AS',
      Short: own[6].attributes.LastQty,
    });
  });
});

describe('the AsyncAPI document and JSON Schemas', () => {
  it('are current: `npm run api` writes them again', () => {
    const stored = readdirSync(API).map((name) => [name, JSON.parse(readFileSync(join(API, name), 'utf8'))]);
    expect(Object.fromEntries(stored)).toEqual(JSON.parse(JSON.stringify(apiDocuments())));
  });

  it("pass AsyncAPI's parser", async () => {
    const { document, diagnostics } = await fromFile(new Parser(), join(API, 'asyncapi.json')).parse();
    expect(diagnostics.filter(({ severity }) => severity === 0)).toEqual([]);
    expect(
      document
        .channels()
        .all()
        .map((channel) => channel.address()),
    ).toContain('clearing.expiry-events');
  });

  it("accept the example's inputs and events, and not a wrong one", () => {
    const ajv = new Ajv({ strict: false, logger: false });
    for (const [name, document] of Object.entries(apiDocuments()).filter(([name]) =>
      name.endsWith('.schema.json'),
    ))
      ajv.addSchema(document, name);
    const fits = (topic, message) => ajv.validate(`${topic}.schema.json`, message);
    const inputs = readLines(EXAMPLE).map((line) => JSON.parse(line));
    expect(inputs.filter((input) => !fits(inputKind(input.type).topic, input))).toEqual([]);
    expect(example.events.filter((event) => !fits('expiry-events', event))).toEqual([]);
    expect([
      fits('instructions', inputs[0]),
      fits('expiry-events', { ...example.events[0], sequence: 0 }),
    ]).toEqual([false, false]);
  });
});

describeOnKafka('on the topics', () => {
  it("a member's FIXML counts, and is exported like any instruction", async () => {
    const house = await installation({ rehearsal: true });
    await house.serve();
    await house.sendRaw('instructions', [{ value: fixml(request()) }]);
    await house.expiry(
      'publish',
      scratchFile('inputs.ndjson', ndjson([trade(10, P), settled()])),
      '--advance-clock',
      chicago('23:00'),
    );
    expect(exercised(await house.awaitEvent('expiry.completed'))).toEqual({ A: 6 });
    expect(await house.undisturbed()).toEqual(await house.lines());
  });

  it('the example dashboard drops repeats and notices a gap', async () => {
    const house = await installation();
    const { lines, events } = example;
    const delivered = [...lines.slice(0, -5), ...lines.slice(-3), ...lines.slice(-9)];
    await house.sendRaw(
      'expiry-events',
      delivered.map((value) => ({ key: 'ZCW/2018-12', value })),
    );
    const dashboard = start(process.execPath, [join(ROOT, 'examples/dashboard.mjs')], { env: house.env });
    await eventually(() => expect(dashboard.stdout).toContain('is complete'));
    expect(dashboard.stdout.match(/gap.*/g)).toEqual([
      `gap: ask for "expiry resend ZCW/2018-12 --from ${lines.length - 4}"`,
    ]);
    expect(dashboard.stdout.match(/ at /g)).toHaveLength(legs(events).length);
  });
});
