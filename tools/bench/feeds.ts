import { compare, pluck, repeat } from './figures';
import { LiveNight } from './live-night';
import { Night, USUAL } from './night';
import { fileSeconds } from './offline';
import { baseline, kafkaStreams } from './peers';
import type { Rig } from './rig';

async function cleanFeed(rig: Rig) {
  const night = await rig.loaded(USUAL, 'clean');
  await rig.emptyDatabase();
  const firstAttempt = await baseline(rig, 'firstAttempt', 3_000);
  await rig.emptyDatabase();
  const floor = await baseline(rig, 'intakeFloor', night.records);
  const live = await LiveNight.start(rig, night);
  const clean = await live.catchUp();
  await live.checkPositions();
  await live.stop();
  return { firstAttempt, floor, clean };
}

async function realFeed(rig: Rig) {
  const night = await rig.loaded(USUAL, 'real');
  const streams = await kafkaStreams(rig, night);
  const live = await LiveNight.start(rig, night);
  const real = await live.catchUp();
  await live.stopServices();
  await rig.sendTrades(new Night(USUAL, 'real'));
  const again = await live.catchUp();
  await live.checkPositions();
  await live.stop();
  return { streams, real, again };
}

async function inBinaryMode(rig: Rig): Promise<number> {
  const live = await LiveNight.start(rig, await rig.loaded(USUAL, 'real', 'binary'));
  const rate = await live.catchUp();
  await live.checkPositions();
  await live.stop();
  return rate;
}

/** How fast a backlog of trades becomes positions. */
export async function measureFeeds(rig: Rig, runs: number): Promise<void> {
  const rates = await repeat(runs, async () => ({
    ...(await cleanFeed(rig)),
    ...(await realFeed(rig)),
    binary: await inBinaryMode(rig),
  }));
  type Rate = keyof (typeof rates)[number];
  const beside = (measure: string, ours: Rate, theirs: Rate, least: number) =>
    compare(measure, pluck(rates, ours), pluck(rates, theirs), 'a second', `${least} or more`);
  beside('Real feed, beside Kafka Streams', 'real', 'streams', 1.5);
  beside('Real feed, beside the clean one', 'real', 'clean', 0.7);
  beside('Clean feed, beside the floor', 'clean', 'floor', 0.8);
  beside('Clean feed, beside a first attempt', 'clean', 'firstAttempt', 30);
  beside('Real feed published again, beside the clean one', 'again', 'clean', 0.5);
  compare(
    'Real feed in binary mode, beside structured',
    pluck(rates, 'binary'),
    pluck(rates, 'real'),
    'a second',
    'none',
  );
}

export async function measureFiles(rig: Rig, runs: number): Promise<void> {
  const files = await fileSeconds(rig, new Night(USUAL, 'clean'), runs);
  const perSecond = (order: 'shuffled' | 'inOrder') =>
    pluck(files, order).map((seconds) => USUAL.trades / seconds);
  compare(
    'A shuffled file, beside one in order',
    perSecond('shuffled'),
    perSecond('inOrder'),
    'a second',
    '0.5 or more',
  );
}
