import { type FileHandle, open } from 'node:fs/promises';
import { messageOf, UsageError } from '#libs/settings';

/** A file written a batch of lines at a time. */
export class OutputFile {
  private constructor(private readonly handle: FileHandle) {}

  static async create(file: string): Promise<OutputFile> {
    try {
      return new OutputFile(await open(file, 'w'));
    } catch (error) {
      throw new UsageError(`${file}: cannot be written: ${messageOf(error)}`);
    }
  }

  async writeLines(lines: readonly string[]): Promise<void> {
    if (lines.length > 0) await this.handle.writeFile(`${lines.join('\n')}\n`);
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}
