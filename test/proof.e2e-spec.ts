import { EXAMPLE, expiry, ndjson, run, scratchFile } from '#test/cli';

const series = '--subject ZCW/2018-12 --right put --strike 150'.split(' ');

describe('from the events of the example alone', () => {
  it('expiry verify passes them, and exits 1 naming one that is changed or missing', async () => {
    const { lines, output } = await run(EXAMPLE);
    const verify = (changed) => expiry(['verify', scratchFile('events.ndjson', ndjson(changed))]);
    const index = lines.findIndex((line) => line.includes('"quantity":23'));
    const [whole, changed, missing, empty] = await Promise.all([
      expiry(['verify', output]),
      verify(lines.with(index, lines[index].replace('"quantity":23', '"quantity":24'))),
      verify(lines.toSpliced(index, 1)),
      verify([]),
    ]);
    expect(whole).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('10 legs recomputed, 4 draws repeated'),
    });
    expect(changed).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`ZCW/2018-12/${index + 1} was changed`),
    });
    expect(missing).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(`ZCW/2018-12/${index + 1} is missing`),
    });
    expect(empty.code).toBe(1);
  });

  it("expiry explain tells one account's story and nobody else's", async () => {
    const { output } = await run(EXAMPLE);
    const explain = (member) =>
      expiry(['explain', output, ...series, '--member', member, '--account', 'house']);
    const [holder, writer, stranger] = await Promise.all(['303', '202', '999'].map(explain));
    expect(holder.stdout).toMatch(
      /ZW 2018-12 settles at 499.75[^]*Instruction I1, to abandon 20[^]*exercises 0 \(preliminary\)[^]*C1 is accepted by president[^]*spread is 140.75, below the strike.*long 20, under correction C1, exercises 18 \(final\)[^]*buys 18 ZC 2018-12 at 349.75, the settlement of ZW minus the strike.*collects \$8,325.00/,
    );
    expect(writer.stdout).toMatch(
      /48 exercises were drawn at random among the series' 50 short.*short 25, it is assigned 23[^]*pays \$10,637.50/,
    );
    expect(writer.stdout).not.toContain('I1');
    expect(stranger).toMatchObject({ code: 1, stdout: '' });
  });
});
