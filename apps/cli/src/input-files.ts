import { counted } from '#libs/figures';
import { checkReadable, type Dialect, type InputFile, openInputFile } from '#libs/files';
import type { CommonOptions } from './arguments';
import { complain } from './terminal';

export type InputOptions = CommonOptions & Dialect;

/** The files that a command reads inputs from. */
export class InputFiles {
  readonly files: InputFile[] = [];
  private skipped = 0;
  private readonly notes = new Set<string>();

  static async open(names: readonly string[], options: InputOptions, isStamped = false): Promise<InputFiles> {
    checkReadable(names);
    const inputs = new InputFiles();
    const listeners = { onSkipped: () => inputs.skipped++, onNote: (note: string) => inputs.notes.add(note) };
    for (const name of names)
      inputs.files.push(...(await openInputFile(name, { ...options, ...listeners, isStamped })));
    return inputs;
  }

  reportSkipped(): void {
    for (const note of this.notes) complain(note);
    if (this.skipped > 0)
      complain(`Skipped ${counted(this.skipped, 'settlement')} of other products, or without a price.`);
  }
}
