import { readFileSync } from 'node:fs';
import { launchChromium } from '../chromium';
import { secondsFor } from './figures';
import { type Night, SUBJECT } from './night';
import { CONSOLE_TOKEN, type Rig } from './rig';

/** A new console on a finished night, as an operator meets it in Chromium. Seconds, but for its peak memory. */
export async function visitConsole(rig: Rig, night: Night) {
  const service = rig.expiry('serve', 'console');
  const start = await secondsFor(async () => {
    await service.says('"started"');
    await rig.consoleIsLive();
  });

  const browser = await launchChromium();
  const page = await browser.newPage();
  page.setDefaultTimeout(300_000);
  const shows = (text: string) => page.getByText(text).first().waitFor();
  await page.goto(`http://${rig.consoleAddress}/`);
  await page.getByLabel('Token').fill(CONSOLE_TOKEN);
  const signIn = await secondsFor(async () => {
    await page.keyboard.press('Enter');
    await page.getByRole('button', { name: SUBJECT }).click();
    await shows('The key matches the commitment');
    await shows('All matching lines');
  });

  const legs = night.expected.get(SUBJECT)?.legs ?? NaN;
  const search = await secondsFor(async () => {
    await page.getByLabel('Search').pressSequentially('leg');
    await shows(`1 to 15 of ${legs.toLocaleString('en-US')}`);
  });
  const download = await secondsFor(async () => {
    const [file] = await Promise.all([page.waitForEvent('download'), page.getByText('Download CSV').click()]);
    const lines = readFileSync(await file.path(), 'utf8').split(',leg,').length - 1;
    if (lines !== legs) throw new Error(`the download holds ${lines} legs`);
  });
  const megabytes = service.peakMegabytes;
  await Promise.all([browser.close(), service.stop()]);
  return { 'seconds to start': start, 'sign in': signIn, search, download, 'peak MB': megabytes };
}
