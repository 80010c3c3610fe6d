import { join } from 'node:path';
import {
  accessibilityFaults,
  describeInBrowser,
  download,
  rowsOf,
  shows,
  signIn,
  tabTo,
} from '#test/browser';
import { eventually, expiry, ROOT, start } from '#test/cli';
import { call, chicago, put, settled, trade } from '#test/inputs';
import { describeOnKafka } from '#test/kafka';
import { dataOf } from '#test/results';
import { openSite } from '#test/sites';
import { workbook } from '#test/workbook';

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const lists = (page, table, row) =>
  eventually(async () => expect((await rowsOf(page, table)).join('\n')).toContain(row));

async function startStack() {
  const stack = start(process.execPath, [join(ROOT, 'dist/tools/stack.js'), '--afternoon']);
  await eventually(() => expect(stack.stderr).toContain('Ctrl-C'), 150_000);
  const printed = (label) => new RegExp(`${label} +(?:http://)?([^\\s/]+)`).exec(stack.stderr)[1];
  const env = Object.fromEntries(
    /export (.*)/
      .exec(stack.stderr)[1]
      .split(' ')
      .map((pair) => pair.split('=')),
  );
  const advance = (time) => expiry(['publish', '/dev/null', '--advance-clock', chicago(time)], env);
  return { stack, printed, env, advance };
}

describeOnKafka('the afternoon of an expiry', () => {
  describeInBrowser('in a browser', () => {
    it('goes from an abandon, through a correction, to the legs, on the stack that npm runs', async () => {
      const { stack, printed, env, advance } = await startStack();
      const member = await signIn(printed("Members' gateway"), printed("Member 303's token"));
      const operator = await signIn(printed('Console'), printed("Designee's token"));
      await shows(member, 'Cutoff in 0:45:00');
      await lists(member, 'Positions', 'house 150 put In by 9.25 20 20 exercised $9,250.00');
      await lists(operator, 'Positions near the money', '303 house 150 put');
      await shows(operator, 'All is well');

      await member.getByLabel('What-if price').fill('125');
      await lists(member, 'Positions', '130 put In by 5 100 100 exercised $25,000.00');
      await member.getByLabel('What-if price').fill('');
      await lists(member, 'Positions', '130 put Out by 10.75 100 100 expire');

      await tabTo(member, member.getByRole('button', { name: 'Instruct: house 150 put' }));
      await member.keyboard.press('Enter');
      await member.getByRole('button', { name: 'Send instruction' }).dblclick();
      await shows(member, 'This gives up $9,250.00');
      expect(await accessibilityFaults(member)).toEqual([]);
      expect((await expiry(['summary'], env)).stdout).not.toContain('instruction:');
      await press(member, 'Confirm');
      await shows(member, 'Received at 17:15:00.001');
      await press(member, 'Close');
      await lists(member, 'Positions', '20 abandoned');
      await lists(operator, 'Contrary positions', '303 house 150 put In by 9.25 20 0 $9,250.00');

      await advance('18:10');
      await shows(member, 'Final processing in 0:50:00');
      await press(member, 'Correct: house 150 put');
      await member.getByLabel('Contracts').fill('2');
      await press(member, 'Send request');
      await shows(member, 'This gives up $925.00');
      await press(member, 'Confirm');
      await shows(member, 'Awaits decision');
      await press(member, 'Close');

      await lists(operator, 'Pending corrections', '0 → 18 $8,325.00');
      await press(operator, 'Accept');
      await press(operator, 'Confirm accept');
      await shows(operator, 'accepted by president');
      await lists(member, 'Requests', 'abandon 2 of the ZCW/2018-12 150 put back-office Accepted');
      await advance('19:00');
      await shows(member, 'Nothing changes these results');
      await lists(member, 'Results', 'leg, by exercise 18 buy ZC 2018-12 349.75 $8,325.00');
      expect(await download(member)).toContain(
        '303,house,leg,put,150,,18,exercise,buy,ZC,2018-12,349.75,8325.00',
      );
      expect(await download(member, 'FIXML')).toMatch(/<TrdCaptRpt [^>]*LastQty="18" LastPx="349.75"/);
      expect([member.problems, operator.problems, await accessibilityFaults(member)]).toEqual([[], [], []]);
      expect((await expiry(['replay'], env)).code).toBe(0);
      await stack.stop('SIGINT');
    }, 400_000);

    it('lets a member send a file, change and cancel an instruction, and set a threshold', async () => {
      const { house, address, play, running } = await openSite('gateway', ['intake', 'engine', 'relay']);
      const account = '<img src=x>=1+1';
      await play(
        [trade(20, put(150), { member: '303', account }), trade(5, call(140), '303'), settled()],
        '17:45',
      );
      const page = await signIn(address, 303);
      await lists(page, 'Positions', `${account} 150 put`);
      const upload = (...rows) =>
        page.getByLabel('A CSV file').setInputFiles({
          name: 'tonight.csv',
          mimeType: 'text/csv',
          buffer: Buffer.from(
            [
              'product,expiry,right,strike,account,action,quantity,id',
              ...rows.map((row, i) => `${row},f${i}`),
            ].join('\n'),
          ),
        });

      await upload(`ZCW,2018-12,put,150,${account},abandon,2`, 'ZCW,2018-12,call,140,house,abandn,5');
      await shows(page, 'Mend 1 line');
      expect(await page.getByRole('button', { name: /^Send/ }).count()).toBe(0);

      const line = ['ZCW', '2018-12', 'put', 150, 'house', 'abandon'];
      const rows = [
        'product,expiry,right,strike,account,action,quantity'.split(','),
        [...line, 9],
        [...line, 1],
      ];
      const buffer = workbook({ Tonight: { rows, hiddenRows: [2] } });
      await page.getByLabel('A CSV file').setInputFiles({ name: 'tonight.xlsx', mimeType: '', buffer });
      await shows(page, 'Row 2 is hidden or filtered out');
      await lists(page, 'Preview', 'line 3 is for the same position');
      await press(page, 'Leave out the 1 hidden line');
      await shows(page, 'You have now left out the hidden lines');
      expect(await page.getByRole('button', { name: /^Send/ }).count()).toBe(0);
      await press(page, 'Go on with the 1 line above');
      await shows(page, 'Send 1 instruction');

      const file = [`ZCW,2018-12,put,150,${account},abandon,2`, 'ZCW,2018-12,call,140,house,abandon,5'];
      await upload(...file, 'ZCW,2018-12,put,151,house,abandon,1', 'ZCW,2019-03,put,150,house,abandon,1');
      await shows(page, 'Mend 2 lines');
      expect((await rowsOf(page, 'Preview')).slice(0, 2)).toEqual([
        expect.stringMatching(/^4 .* strike 151 is not a multiple of 5/),
        expect.stringMatching(/^5 .* only on its last trading day/),
      ]);
      await press(page, 'Leave out the 2 faulty lines');
      await lists(page, 'Preview', '5 → 0 $187.50');
      await press(page, 'Send 2 instructions');
      await shows(page, 'This gives up $1,112.50');
      expect(await accessibilityFaults(page)).toEqual([]);
      await press(page, 'Confirm');
      await shows(page, '2 accepted, 0 rejected, 0 pending');

      await press(page, `Change: ${account} 150 put`);
      await press(page, 'Send instruction');
      await shows(page, 'This gives up $925.00');
      await page.getByLabel('Contracts').fill('3');
      await press(page, 'Send instruction');
      await shows(page, 'This gives up $1,387.50');
      await press(page, 'Confirm');
      await shows(page, 'Received at');
      await page.keyboard.press('Escape');

      // It gives nothing up, so it is not asked twice.
      await press(page, 'Cancel: house 140 call');
      await press(page, 'Cancel instruction');
      await shows(page, 'Received at');
      await press(page, 'Close');
      await lists(page, 'Positions', '140 call In by 0.75 5 5 exercised $187.50');

      await upload(...file);
      await lists(
        page,
        'Preview',
        'Repeat its id has come before, so it does nothing; what stands is "abandon 3',
      );
      await press(page, 'Send 2 instructions');
      await shows(page, '2 lines came before under the same id');
      await press(page, 'Confirm');
      await shows(page, '0 accepted, 0 rejected, 0 pending, 2 repeats that did nothing');

      await page.getByLabel('Account', { exact: true }).fill('house');
      await page.getByLabel('Minimum').fill('1');
      await press(page, 'Set threshold');
      await shows(page, 'This gives up $187.50');
      await press(page, 'Confirm');
      await lists(page, 'Positions', '5 abandoned by threshold');
      expect(dataOf(await house.events(), 'instruction.accepted').map(({ quantity }) => quantity)).toEqual([
        2, 5, 3, 0,
      ]);
      expect([await page.locator('img').count(), page.problems]).toEqual([0, []]);

      await running.stop();
      await shows(page, 'the gateway cannot be reached');
    });
  });
});
