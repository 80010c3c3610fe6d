import { useEffect, useRef, useState } from 'preact/hooks';

/** Longer than a double click, or a double tap. */
const ARMS_AFTER_MS = 700;

interface Props {
  readonly label: string;
  readonly busy: boolean;
  readonly confirm: () => void;
}

/**
 * The second press before something that cannot be undone. It takes the focus, but does nothing until there has been time
 * to see the question, and nothing for a key that is held down or a click that is one of a run.
 */
export function Confirm({ label, busy, confirm }: Props) {
  const [isArmed, arm] = useState(false);
  const button = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    button.current?.focus({ preventScroll: true });
    const timer = setTimeout(() => arm(true), ARMS_AFTER_MS);
    return () => clearTimeout(timer);
  }, []);
  const isReady = isArmed && !busy;
  return (
    <button
      ref={button}
      type="button"
      class="danger"
      aria-disabled={!isReady}
      onKeyDown={(event) => event.repeat && event.preventDefault()}
      onClick={({ detail }) => isReady && detail <= 1 && confirm()}
    >
      {label}
    </button>
  );
}
