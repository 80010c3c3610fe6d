import { counted } from '#libs/board';
import { Verifier } from '#libs/proof';
import { compareText } from '#libs/rules';
import { readPublished } from '../published';
import { print } from '../terminal';

export async function execute(file: string | undefined): Promise<number> {
  const verifier = new Verifier();
  await readPublished(file, 'expiry-events', (line, place) => verifier.add(line, place));
  verifier.finish();

  const { findings, faults, subjects } = verifier;
  const checked = [...subjects]
    .sort(([a], [b]) => compareText(a, b))
    .map(([name, { counts, completed, drawsAwaitingKey }]) => {
      const draws = completed
        ? `${counted(counts.drawsRepeated, 'draw')} repeated`
        : `not completed${drawsAwaitingKey > 0 ? `, so ${counted(drawsAwaitingKey, 'draw')} cannot be repeated yet` : ''}`;
      return `${name}: ${counted(counts.events, 'event')}, ${counted(counts.legs, 'leg')} recomputed, ${draws}`;
    });
  const verdict =
    faults > 0
      ? `FAILED: ${counted(faults, 'fault')}.`
      : subjects.size > 0
        ? 'Verified.'
        : 'FAILED: there are no events.';
  print([...checked, ...findings.map(({ at, fault }) => `${at} ${fault}`), verdict]);
  return faults === 0 && subjects.size > 0 ? 0 : 1;
}
