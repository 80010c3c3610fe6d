import { hash } from 'node:crypto';
import { z } from 'zod';
import { type Checkpoint, packLines, type Section, SECTIONS, unpackLines } from '#libs/checkpoint';
import { idKeyOf, keysNamedBy } from '#libs/pipeline';
import {
  countInputsAfter,
  everyArrival,
  inputsAfter,
  insertInputs,
  type TakenInput,
  type Tx,
} from '#libs/store';

// An id stays used for good, so a checkpoint holds every input ever taken. They lie in segments, each beside a list of
// its keys' hashes. A replay unpacks only those that tonight's inputs repeat or name, and copies the rest as they are.

const INPUTS_PER_SEGMENT = 20_000;
const HASH_BYTES = 6;
const BEFORE_ALL = -2;

const archived = z.compile(z.tuple([z.string(), z.string(), z.int(), z.boolean()]));

/** Two keys with one hash only cost a row that was not needed. */
const hashOf = (key: string) => parseInt(hash('sha256', idKeyOf(key)).slice(0, 2 * HASH_BYTES), 16);

/** A Set would take six times the memory, and holds too few. */
class Hashes {
  private readonly slots: Float64Array;

  constructor(most: number) {
    this.slots = new Float64Array(most + (most >> 1) + 1).fill(-1);
  }

  add(value: number): void {
    this.slots[this.slotOf(value)] = value;
  }

  has(value: number): boolean {
    return this.slots[this.slotOf(value)] === value;
  }

  private slotOf(value: number): number {
    let slot = value % this.slots.length;
    while (this.slots[slot] !== value && this.slots[slot] !== -1) slot = (slot + 1) % this.slots.length;
    return slot;
  }
}

function inputOf(line: string | undefined): TakenInput {
  const [key, content, at, isRefused] = archived.parse(JSON.parse(line ?? ''));
  return { key, content, at, isRefused };
}

export async function restoreAllInputs(tx: Tx, checkpoint: Checkpoint): Promise<void> {
  for await (const lines of checkpoint.lines(SECTIONS.inputs)) await insertInputs(tx, lines.map(inputOf));
}

/** Those that bear on the inputs that are waiting for the market. */
export async function restoreNamedInputs(tx: Tx, { file }: Checkpoint): Promise<void> {
  // Each has its own key, and may name another.
  const wanted = new Hashes(2 * (await countInputsAfter(tx, BEFORE_ALL)));
  for await (const arrivals of everyArrival(tx))
    for (const key of keysNamedBy(arrivals)) wanted.add(hashOf(key));

  const segments = file.named(SECTIONS.inputs);
  for (const [segment, readHashes] of file.named(SECTIONS.inputKeys).entries()) {
    const hashes = await readHashes();
    const hits: number[] = [];
    for (let at = 0; at < hashes.length; at += HASH_BYTES)
      if (wanted.has(hashes.readUIntBE(at, HASH_BYTES))) hits.push(at / HASH_BYTES);
    const bytes = hits.length > 0 ? await segments[segment]?.() : undefined;
    const lines = bytes ? unpackLines(bytes) : [];
    await insertInputs(
      tx,
      hits.map((index) => inputOf(lines[index])),
    );
  }
}

/** The earlier checkpoint's segments, then the inputs taken since. */
export async function* archiveSections(tx: Tx, earlier: Checkpoint | undefined): AsyncGenerator<Section> {
  for (const name of [SECTIONS.inputKeys, SECTIONS.inputs])
    for (const read of earlier?.file.named(name) ?? []) yield [name, await read()];

  for await (const inputs of inputsAfter(tx, earlier?.header.time ?? BEFORE_ALL, INPUTS_PER_SEGMENT)) {
    if (inputs.length === 0) continue;
    const hashes = Buffer.alloc(inputs.length * HASH_BYTES);
    inputs.forEach(({ key }, index) => hashes.writeUIntBE(hashOf(key), index * HASH_BYTES, HASH_BYTES));
    yield [SECTIONS.inputKeys, hashes];
    const lines = inputs.map(({ key, content, at, isRefused }) =>
      JSON.stringify([key, content, at, isRefused === true]),
    );
    yield [SECTIONS.inputs, packLines(lines)];
  }
}
