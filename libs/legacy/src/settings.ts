import type { Controls, Rulebook } from '#libs/rules';

/** What edition 2 recorded in place of its edition. Today's settings still have it, for those who read them. */
export const READER_VERSION = 2;

export interface RecordedSettings {
  readonly rulebook: Rulebook;
  readonly readerVersion?: number | undefined;
  readonly edition?: number | undefined;
}

/** The first settings had no controls and named no edition. */
export function editionOf({ rulebook, readerVersion, edition }: RecordedSettings): {
  edition: number;
  controls: Controls;
} {
  return { edition: edition ?? readerVersion ?? 1, controls: rulebook.controls ?? {} };
}
