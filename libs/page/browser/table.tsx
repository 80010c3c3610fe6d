import type { ComponentChildren } from 'preact';

export interface Column<Row> {
  readonly heading: string;
  readonly cell: (row: Row) => ComponentChildren;
  readonly class?: 'number' | 'wrap';
}

interface Props<Row> {
  readonly label: string;
  readonly columns: readonly Column<Row>[];
  readonly rows: readonly Row[];
  /** Needed where a row holds state, so that it follows the row when others come and go. */
  readonly keyOf?: (row: Row) => string;
}

/** On a narrow screen each row is a card of labelled cells. The roles keep it a table whatever its `display`. */
export function Table<Row>({ label, columns, rows, keyOf }: Props<Row>) {
  return (
    <div class="scroll" tabIndex={0} role="group" aria-label={label}>
      <table role="table" aria-label={label}>
        <thead role="rowgroup">
          <tr role="row">
            {columns.map((column) => (
              <th key={column.heading} role="columnheader" scope="col" class={column.class}>
                {column.heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody role="rowgroup">
          {rows.map((row, index) => (
            <tr key={keyOf?.(row) ?? index} role="row">
              {columns.map((column) => (
                <td key={column.heading} role="cell" class={column.class} data-label={column.heading}>
                  {column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** Names are users' text, which may run right to left. */
export const ACCOUNT: Column<{ member?: string; account?: string }> = {
  heading: 'Account',
  cell: ({ member, account }) => (
    <bdi>
      {member} {account}
    </bdi>
  ),
  class: 'wrap',
};
