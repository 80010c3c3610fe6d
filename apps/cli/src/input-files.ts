import { counted } from '#libs/board';
import { checkReadable, type Dialect, type ReadContext, TextFile } from '#libs/files';
import type { CommonOptions } from './arguments';
import { complain } from './terminal';

export type InputOptions = CommonOptions & Dialect;

/** The files that a command reads inputs from. */
export class InputFiles {
  private skipped = 0;
  private readonly empty = new Set<string>();
  readonly context: ReadContext;

  private constructor(
    readonly files: readonly TextFile[],
    options: InputOptions,
  ) {
    this.context = {
      ...options,
      onSkipped: () => this.skipped++,
      onEmpty: (file) => this.empty.add(file),
    };
  }

  static async open(names: readonly string[], options: InputOptions): Promise<InputFiles> {
    checkReadable(names);
    const files = [];
    for (const name of names) files.push(await TextFile.open(name));
    return new InputFiles(files, options);
  }

  reportSkipped(): void {
    for (const file of this.empty) complain(`${file}: holds no inputs`);
    if (this.skipped > 0)
      complain(`Skipped ${counted(this.skipped, 'settlement')} of other products, or without a price.`);
  }
}
