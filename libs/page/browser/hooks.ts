import { useEffect, useState } from 'preact/hooks';

const RETRY_MS = 2_000;

/** The latest answer, which stays on show while the next is fetched. A failed fetch is tried again. */
export function useView<View>(load: () => Promise<View>, inputs: readonly unknown[]): View | undefined {
  const [view, setView] = useState<View>();
  useEffect(() => {
    let wanted = true;
    const attempt = () => {
      if (!wanted) return;
      load().then(
        (loaded) => wanted && setView(loaded),
        () => setTimeout(attempt, RETRY_MS),
      );
    };
    attempt();
    return () => void (wanted = false);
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
