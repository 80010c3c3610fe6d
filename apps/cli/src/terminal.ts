import { progress } from './progress';

/** Shows control and direction characters as escapes, so that a member's text cannot act on the terminal. */
function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function print(lines: readonly string[]): void {
  progress.clear();
  if (lines.length > 0) process.stdout.write(`${lines.map(printable).join('\n')}\n`);
}

/** Returns the exit code of a command that has nothing else to do. */
export function printJson(value: unknown): 0 {
  print(JSON.stringify(value, undefined, 2).split('\n'));
  return 0;
}

export function complain(line: string): void {
  progress.clear();
  process.stderr.write(`${printable(line)}\n`);
}

/** Columns under headings. A heading that starts with `>` is set right, as numbers are. */
export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const lines = [
    headings.map((heading) => heading.replace(/^>/, '')),
    ...rows.map((row) => row.map(printable)),
  ];
  const widths = headings.map((_, column) =>
    lines.reduce((most, line) => Math.max(most, line[column]?.length ?? 0), 0),
  );
  return lines.map((line) =>
    line
      .map((text, column) =>
        headings[column]?.startsWith('>')
          ? text.padStart(widths[column] ?? 0)
          : text.padEnd(widths[column] ?? 0),
      )
      .join('  ')
      .trimEnd(),
  );
}
