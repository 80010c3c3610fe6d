import { grouped } from './format';

interface Props {
  readonly offset: number;
  readonly size: number;
  readonly total: number;
  readonly go: (offset: number) => void;
  /** Said instead of the range. */
  readonly status?: string;
}

export function Pager({ offset, size, total, go, status = '' }: Props) {
  const range = `${grouped(offset + 1)} to ${grouped(Math.min(total, offset + size))} of ${grouped(total)}`;
  return (
    <>
      <span role="status" class="quiet">
        {status || (total === 0 ? 'No lines' : range)}
      </span>
      <button disabled={offset === 0} onClick={() => go(offset - size)}>
        Previous
      </button>
      <button disabled={offset + size >= total} onClick={() => go(offset + size)}>
        Next
      </button>
    </>
  );
}

export function Search({
  hint,
  value,
  onSearch,
}: {
  hint: string;
  value: string;
  onSearch: (words: string) => void;
}) {
  return (
    <label>
      Search
      <input
        type="search"
        maxLength={200}
        placeholder={hint}
        value={value}
        onInput={({ currentTarget }) => onSearch(currentTarget.value)}
      />
    </label>
  );
}
