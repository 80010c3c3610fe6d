/** In the order of each group's first member. */
export function groupsOf<T>(items: readonly T[], keyOf: (item: T) => string) {
  const groups = new Map<string, { key: string; first: T; all: T[] }>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? { key, first: item, all: [] };
    groups.set(key, group);
    group.all.push(item);
  }
  return [...groups.values()];
}

interface Props {
  readonly subjects: readonly { name: string }[];
  readonly chosen: string | undefined;
  readonly choose: (name: string) => void;
}

/** A button for each subject, in the order of the alphabet. */
export function Names({ subjects, chosen, choose }: Props) {
  const names = subjects.map(({ name }) => name).sort();
  return (
    <div class="names">
      {names.map((name) => (
        <button key={name} class="name" aria-pressed={name === chosen} onClick={() => choose(name)}>
          {name}
        </button>
      ))}
    </div>
  );
}
