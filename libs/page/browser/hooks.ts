import { useEffect, useRef, useState } from 'preact/hooks';

const RETRY_MS = 2_000;

/**
 * The latest answer, which stays on show while the next is fetched. One fetch runs at a time, so inputs that
 * change faster than answers come neither pile up requests nor starve the view. A failed fetch is tried again.
 */
export function useView<View>(load: () => Promise<View>, inputs: readonly unknown[]): View | undefined {
  const [view, setView] = useState<View>();
  const queue = useRef<{ next?: typeof load; busy?: boolean }>({}).current;
  async function work() {
    queue.busy = true;
    for (let wanted; (wanted = queue.next);) {
      try {
        setView(await wanted());
        if (queue.next === wanted) queue.next = undefined;
      } catch {
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
    queue.busy = false;
  }
  useEffect(() => {
    queue.next = load;
    if (!queue.busy) void work();
    return () => (queue.next = undefined);
  }, inputs);
  return view;
}

export interface Action {
  /** What to tell the user of the last attempt. */
  readonly status: string;
  readonly busy: boolean;
  readonly run: (work: () => Promise<unknown>, done: string) => void;
}

export function useAction(): Action {
  const [state, setState] = useState({ status: '', busy: false });
  const run = (work: () => Promise<unknown>, done: string) => {
    if (state.busy) return;
    setState({ status: 'Working…', busy: true });
    work().then(
      () => setState({ status: done, busy: false }),
      (error: unknown) =>
        setState({ status: `That failed: ${error instanceof Error ? error.message : ''}`, busy: false }),
    );
  };
  return { ...state, run };
}
