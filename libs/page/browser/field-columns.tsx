import { Fragment } from 'preact';
import type { Field, FieldColumn } from '../../board/src/fields';
import { dollars, figure } from './format';
import type { Column } from './table';

function shown<Row>({ type, prefix, isFlagged }: Field<Row>, value: string | number) {
  const written = type === 'dollars' ? dollars(String(value)) : type === 'figure' ? figure(value) : value;
  const text = prefix ? `${prefix} ${written}` : written;
  if (isFlagged) return <span class="badge window">{text}</span>;
  return type === 'name' ? <bdi>{text}</bdi> : text;
}

/** A table's column that shows exactly the fields that the search looks in. */
export function columnOf<Row>({ heading, fields }: FieldColumn<Row>): Column<Row> {
  const type = fields.at(-1)?.type;
  return {
    heading,
    class: type && (type === 'name' ? 'wrap' : 'number'),
    cell: (row) =>
      fields
        .flatMap((field) => {
          const value = field.of(row);
          return value === undefined ? [] : [{ field, value }];
        })
        .map(({ field, value }, index) => (
          <Fragment key={field.name}>
            {index > 0 && (field.separator ?? ' ')}
            {shown(field, value)}
          </Fragment>
        )),
  };
}
