import { once } from 'node:events';
import { createWriteStream } from 'node:fs';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { messageOf, UsageError } from '#libs/errors';

/** A file, or standard output, written a piece at a time. */
export class OutputFile {
  private constructor(private readonly stream: Writable) {}

  static async create(file: string | undefined): Promise<OutputFile> {
    if (file === undefined) return new OutputFile(process.stdout);
    try {
      const stream = createWriteStream(file);
      await once(stream, 'open');
      // Each write reports its own failure.
      return new OutputFile(stream.on('error', () => undefined));
    } catch (error) {
      throw new UsageError(`${file}: cannot be written: ${messageOf(error)}`);
    }
  }

  write(content: string | Buffer): Promise<void> {
    return new Promise((resolve, reject) =>
      this.stream.write(content, (error) => (error ? reject(error) : resolve())),
    );
  }

  async writeLines(lines: readonly string[]): Promise<void> {
    if (lines.length > 0) await this.write(`${lines.join('\n')}\n`);
  }

  async close(): Promise<void> {
    if (this.stream !== process.stdout) await finished(this.stream.end());
  }
}
