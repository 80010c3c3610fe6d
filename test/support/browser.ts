import { readFileSync } from 'node:fs';
import { CHROMIUM, launchChromium, NO_CHROMIUM } from '#tools/chromium';
import { TOKENS } from './sites';

if (!CHROMIUM) {
  const reason = `THE BROWSER SUITES CANNOT RUN: ${NO_CHROMIUM}`;
  if (process.env.CI === 'true') throw new Error(reason);
  process.stderr.write(`\n${reason}\n`);
}

export const describeInBrowser = CHROMIUM ? describe : describe.skip;

let browser;
afterAll(() => browser?.close());

/** `page.problems` gathers script errors and breaches of the content security policy. */
export async function openPage(url) {
  browser ??= await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1360, height: 900 }, timezoneId: 'Asia/Tokyo' });
  page.problems = [];
  page.on('pageerror', (error) => page.problems.push(error.message));
  page.on(
    'console',
    (message) => /Content Security Policy/.test(message.text()) && page.problems.push(message.text()),
  );
  await page.goto(url);
  return page;
}

export async function accessibilityFaults(page) {
  await page.evaluate(readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8'));
  const { violations } = await page.evaluate('axe.run()');
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}

export const rowsOf = async (page, table) =>
  (await page.getByRole('table', { name: table }).locator('tbody tr').allInnerTexts()).map((row) =>
    row.replace(/\s+/g, ' ').trim(),
  );

export async function tabTo(page, locator) {
  await locator.waitFor();
  for (let presses = 0; presses < 40; presses++) {
    if (await locator.evaluate((element) => element.matches(':focus'))) return;
    await page.keyboard.press('Tab');
  }
  throw new Error('it cannot be reached by keyboard');
}

export const shows = (page, text) => page.getByText(text).first().waitFor();

/** By keyboard. `user` is a name in TOKENS, or a token. */
export async function signIn(address, user) {
  const page = await openPage(`http://${address}/`);
  await tabTo(page, page.getByLabel('Token'));
  await page.keyboard.type(`${TOKENS[user] ?? user}\n`);
  return page;
}

export async function download(page, format = 'CSV') {
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: `Download ${format}` }).click(),
  ]);
  return readFileSync(await file.path(), 'utf8');
}
