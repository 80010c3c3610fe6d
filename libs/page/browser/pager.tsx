import { ANYWHERE } from '../../board/src/query';
import { grouped } from './format';

/** The API takes 200 characters, and a query may have to be widened. */
const LONGEST_QUERY = 200 - `${ANYWHERE} `.length;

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
    <div class="pager">
      <span role="status" class="quiet">
        {status || (total === 0 ? 'No lines' : range)}
      </span>
      <button disabled={offset === 0} onClick={() => go(offset - size)}>
        Previous
      </button>
      <button disabled={offset + size >= total} onClick={() => go(offset + size)}>
        Next
      </button>
    </div>
  );
}

export function Search({
  label = 'Search',
  hint,
  value,
  onSearch,
}: {
  label?: string;
  hint: string;
  value: string;
  onSearch: (words: string) => void;
}) {
  return (
    <label>
      {label}
      <input
        type="search"
        maxLength={LONGEST_QUERY}
        placeholder={hint}
        value={value}
        onInput={({ currentTarget }) => onSearch(currentTarget.value)}
      />
    </label>
  );
}

/** Said when a search has been widened, lest a count of 101 be taken for member 101. */
export function Widened() {
  return (
    <p role="status" class="quiet">
      Nothing matches by name, strike or kind. These lines have the words in other columns.
    </p>
  );
}
