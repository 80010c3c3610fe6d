import { gunzipSync } from 'node:zlib';
import { Decompress as Unzstd } from 'fzstd';
import { decompressBlock as unlz4Block } from 'lz4js';
import { uncompress as unsnappyBlock } from 'snappyjs';

/** Hands on what it unpacks a piece at a time, and makes no piece much larger than `limit`. */
type Codec = (data: Buffer, take: (piece: Uint8Array) => void, limit: number) => void;

/** A few kilobytes can unpack to gigabytes. */
export class TooLarge extends Error {}

const gzip: Codec = (data, take, limit) => {
  try {
    take(gunzipSync(data, { maxOutputLength: limit }));
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE' ? new TooLarge() : error;
  }
};

const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

/** Java clients write snappy as length-prefixed blocks behind a header; other clients write one bare block. */
const snappy: Codec = (data, take, limit) => {
  function takeBlock(block: Buffer): void {
    try {
      take(unsnappyBlock(block, limit));
    } catch (error) {
      throw error instanceof Error && error.message.includes('too big') ? new TooLarge() : error;
    }
  }
  if (!data.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) return takeBlock(data);
  for (let start = XERIAL_HEADER_BYTES; start < data.length;) {
    const end = start + 4 + data.readUInt32BE(start);
    takeBlock(data.subarray(start + 4, end));
    start = end;
  }
};

const Lz4 = { magic: 0x184d2204, blockChecksums: 0x10, contentSize: 0x08, stored: 0x8000_0000 };

/**
 * lz4js misplaces a block's checksum, so this walks the frame. The batch's own checksum covers it all, and brokers
 * take only blocks that do not refer to each other.
 */
const lz4: Codec = (data, take) => {
  if (data.readUInt32LE() !== Lz4.magic) throw new RangeError('not an LZ4 frame');
  const flags = data.readUInt8(4);
  const block = new Uint8Array(2 ** (8 + 2 * ((data.readUInt8(5) >> 4) & 7)));
  let at = flags & Lz4.contentSize ? 15 : 7;
  for (let header; (header = data.readUInt32LE(at)) !== 0;) {
    const [start, length] = [at + 4, header % Lz4.stored];
    if (start + length > data.length) throw new RangeError('an LZ4 block is cut short');
    if (header >= Lz4.stored) take(data.subarray(start, start + length));
    else take(block.slice(0, unlz4Block(data, block, start, length, 0)));
    at = start + length + (flags & Lz4.blockChecksums ? 4 : 0);
  }
};

const zstd: Codec = (data, take) => {
  new Unzstd(take).push(data, true);
};

/** By their numbers in a batch's attributes. Each sender chooses its own. */
const CODECS: Codec[] = [(data, take) => take(data), gzip, snappy, lz4, zstd];

export function decompress(codec: number, data: Buffer, limit: number): Buffer {
  const pieces: Uint8Array[] = [];
  let size = 0;
  const take = (piece: Uint8Array) => {
    if ((size += piece.length) > limit) throw new TooLarge();
    pieces.push(piece);
  };
  const unpack = CODECS[codec];
  if (!unpack) throw new RangeError(`there is no codec ${codec}`);
  unpack(data, take, limit);
  const [only] = pieces;
  return only && pieces.length === 1
    ? Buffer.from(only.buffer, only.byteOffset, size)
    : Buffer.concat(pieces);
}
