import { type Cipher, createCipheriv } from 'node:crypto';

const ONES_IN_BYTE = Uint8Array.from(
  { length: 256 },
  (_, byte) => byte.toString(2).replaceAll('0', '').length,
);
const ZEROS = Buffer.alloc(4096);

/** Fair coins from the AES-256-CTR keystream of a key, with the counter starting at zero. */
export class Coins {
  private readonly cipher: Cipher;
  private block: Uint8Array = new Uint8Array(0);
  private used = 0;

  constructor(key: Uint8Array) {
    this.cipher = createCipheriv('aes-256-ctr', key, Buffer.alloc(16));
  }

  /** Counts the one bits among `count` bits. Each toss starts on a new byte and takes low bits first. */
  heads(count: number): number {
    let heads = 0;
    for (let left = count; left > 0; left -= 8) {
      const byte = this.nextByte();
      heads += ONES_IN_BYTE[left >= 8 ? byte : byte & ((1 << left) - 1)] ?? 0;
    }
    return heads;
  }

  private nextByte(): number {
    if (this.used === this.block.length) {
      this.block = this.cipher.update(ZEROS);
      this.used = 0;
    }
    return this.block[this.used++] ?? 0;
  }
}
