import { gzipSync } from 'node:zlib';
import { compress as lz4 } from 'lz4js';
import { compress as snappy } from 'snappyjs';
import { keep, structuredForm } from '#libs/contracts';
import { seeded } from '#test/random';
import { decompress, TooLarge } from './codecs';
import { At, recordBatches } from './record-batch';
import { unpackFrom } from './records';

/** A zstd frame of one block that repeats a byte (RFC 8878, 3.1.1.2.2). */
function zstd({ length, 0: byte }) {
  const frame = Buffer.of(0x28, 0xb5, 0x2f, 0xfd, 0, 0x38, 0, 0, 0, byte);
  frame.writeUIntLE((length << 3) | 0b011, 6, 3);
  return frame;
}

const PACKERS = { 1: gzipSync, 2: snappy, 3: lz4, 4: zstd };
const VALUES = ['first', '', 'é'.repeat(200)];

function packed(codec, change = (body) => body) {
  const [plain] = recordBatches(VALUES.map((value, i) => ({ key: i > 0 ? 'key' : undefined, value })));
  const body = Buffer.from((PACKERS[codec] ?? Buffer.from)(plain.subarray(At.records)));
  const bytes = Buffer.concat([plain.subarray(0, At.records), change(body)]);
  bytes.writeBigInt64BE(40n);
  bytes.writeInt16BE(codec, At.attributes);
  return { offset: '42', bytes };
}

describe('a batch', () => {
  it.each([0, 1, 2, 3])('of codec %i is read from the offset that was asked for', (codec) => {
    const { records, next } = unpackFrom(41, [packed(codec)]);
    expect([records.map(({ position, bytes }) => [position, bytes.toString()]), next]).toEqual([
      [
        [41, VALUES[1]],
        [42, VALUES[2]],
      ],
      43,
    ]);
  });

  it.each([0, 1, 2, 3, 4, 7])(
    'of codec %i that is cut short is one fault, with its offsets and bytes',
    (codec) => {
      const batch = packed(codec, (body) => body.subarray(0, -6));
      expect(unpackFrom(40, [batch]).records).toMatchObject([
        {
          position: 40,
          bytes: batch.bytes,
          fault: { message: expect.stringContaining('40 to 42 cannot be decoded') },
        },
      ]);
    },
  );

  it('gives keys and headers whole, in any script', () => {
    const headers = { ce_id: '麦\\€', ce_type: 'trade.busted', größe: '' };
    const [bytes] = recordBatches([{ key: 'clé', value: '{"trade":"ü"}' }], headers);
    const [record] = unpackFrom(0, [{ offset: '0', bytes }]).records;
    const base64 = (text) => Buffer.from(text).toString('base64');
    expect(JSON.parse(structuredForm(record.bytes, record.wrapping().headers))).toEqual({
      id: '麦\\€',
      type: 'trade.busted',
      data: { trade: 'ü' },
    });
    expect(keep(record.wrapping())).toEqual({
      key: base64('clé'),
      headers: Object.entries(headers).map(([name, value]) => ({ name, value: base64(value) })),
    });
  });

  it('is got past, whatever bytes it holds', () => {
    const random = seeded('batches');
    for (let round = 0; round < 300; round++) {
      const batch = packed(random.below(5), (body) =>
        body.map((byte) => (random.chance(5) ? random.below(256) : byte)),
      );
      expect(unpackFrom(40, [batch]).next).toBe(43);
    }
  });

  it.each([1, 2, 3, 4])('of codec %i may unpack to the limit, and no further', (codec) => {
    const data = Buffer.alloc(50_000, 'x');
    const compressed = Buffer.from(PACKERS[codec](data));
    expect(decompress(codec, compressed, 50_000).equals(data)).toBe(true);
    expect(() => decompress(codec, compressed, 49_999)).toThrow(TooLarge);
  });
});
