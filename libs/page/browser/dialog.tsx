import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

interface Props {
  readonly title: string;
  /** Without one the heading takes the focus, so that a second Enter does not close it. */
  readonly hasForm?: boolean;
  readonly close: () => void;
  readonly children: ComponentChildren;
}

export function Dialog({ title, hasForm, close, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} class="card" aria-labelledby="dialog" onClose={close}>
      <h2 id="dialog" tabIndex={hasForm ? undefined : -1}>
        {title}
      </h2>
      {children}
      {/* The second click of the pair that opened it may land here. */}
      <button class="close" onClick={({ detail }) => detail <= 1 && dialog.current?.close()}>
        Close
      </button>
    </dialog>
  );
}
