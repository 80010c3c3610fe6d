import { decompress as unzstd } from 'fzstd';
import { CompressionCodecs, CompressionTypes } from 'kafkajs';
import { decompress as unlz4 } from 'lz4js';
import { uncompress as unsnappyBlock } from 'snappyjs';

const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const XERIAL_HEADER_BYTES = 16;

/** Java clients write snappy as length-prefixed blocks behind a header; other clients write one bare block. */
function unsnappy(data: Buffer): Uint8Array {
  if (!data.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) return unsnappyBlock(data);
  const blocks: Uint8Array[] = [];
  for (let start = XERIAL_HEADER_BYTES; start < data.length;) {
    const end = start + 4 + data.readUInt32BE(start);
    blocks.push(unsnappyBlock(data.subarray(start + 4, end)));
    start = end;
  }
  return Buffer.concat(blocks);
}

function readOnly(decompress: (data: Buffer) => Uint8Array) {
  return () => ({
    decompress(data: Buffer): Promise<Buffer> {
      const { buffer, byteOffset, byteLength } = decompress(data);
      return Promise.resolve(Buffer.from(buffer, byteOffset, byteLength));
    },
  });
}

/** kafkajs reads only gzip by itself, and each sender chooses its own codec. */
export function addCodecs(): void {
  CompressionCodecs[CompressionTypes.Snappy] = readOnly(unsnappy);
  CompressionCodecs[CompressionTypes.LZ4] = readOnly(unlz4);
  CompressionCodecs[CompressionTypes.ZSTD] = readOnly(unzstd);
}
