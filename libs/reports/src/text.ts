import { grouped } from '#libs/figures';

export const figure = (value: string | number | undefined) => (value === undefined ? '' : grouped(value));

/** Shows control and direction characters as escapes, so that a member's text cannot act on the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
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
