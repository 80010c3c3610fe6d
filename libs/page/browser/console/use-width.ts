import { useLayoutEffect, useRef, useState } from 'preact/hooks';

/** The width in pixels of what `element` is put on, up to `widest`. */
export function useWidth(widest: number) {
  const element = useRef<HTMLElement>(null);
  const [width, setWidth] = useState(widest);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) =>
      setWidth(Math.min(widest, entry?.contentRect.width || widest)),
    );
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return { element, width };
}
