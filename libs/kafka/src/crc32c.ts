/** Castagnoli's polynomial, reversed. */
const POLYNOMIAL = 0x82f63b78;

/** Table `n` gives a byte's effect when `n` more bytes follow it. */
const TABLES = Int32Array.from({ length: 8 * 256 }, (_, index) => {
  let crc = index & 0xff;
  for (let bits = 8 * ((index >> 8) + 1); bits > 0; bits--) crc = (crc >>> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
  return crc;
});

const effect = (table: number, byte: number) => TABLES[(table << 8) | (byte & 0xff)] ?? 0;

/** Eight bytes at a step. Every byte of every topic passes through it, and kafkajs's takes one at a time. */
export function crc32c(bytes: Buffer): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let crc = -1;
  let at = 0;
  for (; at + 8 <= bytes.length; at += 8) {
    const low = view.getInt32(at, true) ^ crc;
    const high = view.getInt32(at + 4, true);
    // prettier-ignore
    crc = effect(7, low) ^ effect(6, low >> 8) ^ effect(5, low >> 16) ^ effect(4, low >> 24) ^
      effect(3, high) ^ effect(2, high >> 8) ^ effect(1, high >> 16) ^ effect(0, high >> 24);
  }
  for (; at < bytes.length; at++) crc = effect(0, crc ^ view.getUint8(at)) ^ (crc >>> 8);
  return ~crc >>> 0;
}
