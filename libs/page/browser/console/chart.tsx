import './chart.css';
import { useState } from 'preact/hooks';
import type { Bar } from '#libs/board';
import { grouped } from '../format';
import { useWidth } from './use-width';

// Prices become floating point here only to be drawn.

const [WIDEST, NARROW, HEIGHT, RIGHT, TOP, BOTTOM] = [860, 520, 330, 16, 30, 32];
const MIDDLE = (TOP + HEIGHT - BOTTOM) / 2;
const REACH = MIDDLE - TOP - 14;
/** In multiples of what is near the money. */
const ZOOM = 6;
/** About the width of a character of a label. */
const LETTER = 7.5;

/** The smallest of 1, 2, 5, 10, 20… that is at least `least`. */
function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, least)));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least) ?? power;
}

function describe({ strike, right, long, exercised, contrary, inTheMoney }: Bar): string {
  const against =
    contrary > 0
      ? `, ${grouped(contrary)} ${inTheMoney ? 'abandoned in' : 'exercised out of'} the money`
      : '';
  return `${strike} ${right}: ${grouped(long)} open, ${grouped(exercised)} exercised${against}`;
}

interface Props {
  readonly bars: Bar[];
  readonly near: string;
  readonly unit: string;
  readonly underlyingPrice: string | undefined;
  /** Before there are results: how far the price can be relied on. */
  readonly firmness?: string;
}

export function Chart({ bars: all, underlyingPrice, firmness, unit, ...props }: Props) {
  const near = Number(props.near);
  const price = Number(underlyingPrice ?? all[0]?.strike ?? 0);
  const written = grouped(underlyingPrice ?? '');
  const marked = underlyingPrice && (firmness ? `${written}, ${firmness}` : `Settled ${written}`);
  const [does, doesNot] = firmness ? ['Would be exercised', 'Would not'] : ['Exercised', 'Not exercised'];
  // A narrow chart is drawn again at its own width, since shrinking it would shrink its words.
  const { element, width } = useWidth(WIDEST);
  const isNarrow = width < NARROW;
  const [chosen, zoom] = useState<boolean>();
  const close = all.filter(({ strike }) => Math.abs(Number(strike) - price) <= ZOOM * near);
  const zoomed = chosen ?? (isNarrow && Boolean(marked) && close.length > 0);
  const bars = zoomed ? close : all;
  const most = bars.reduce((largest, { long }) => Math.max(largest, long), 1);
  const left = isNarrow ? 12 + LETTER * grouped(most).length : 64;
  const strikes = [...new Set(bars.map(({ strike }) => Number(strike)))].sort((a, b) => a - b);
  const [low, high] = [
    Math.min(price - near, strikes[0] ?? price) - near / 2,
    Math.max(price + near, strikes.at(-1) ?? price) + near / 2,
  ];
  const x = (level: number) => left + ((level - low) / (high - low)) * (width - left - RIGHT);
  const gap = strikes.reduce(
    (least, strike, index) => Math.min(least, strike - (strikes[index - 1] ?? -Infinity)),
    near / 2,
  );
  const thickness = Math.max(2, Math.min(34, (x(gap) - x(0)) * 0.8));
  const y = (count: number, right: string) => MIDDLE + ((right === 'call' ? -1 : 1) * count * REACH) / most;
  const step = roundStep((high - low) / Math.min(12, width / 60));
  const ticks = Array.from({ length: 14 }, (_, index) => (Math.ceil(low / step) + index) * step).filter(
    (tick) => tick <= high,
  );
  const level = roundStep(most / 3);
  const levels = [level, 2 * level, 3 * level].filter((count) => count <= most);

  function segment(bar: Bar, from: number, to: number, kind: string) {
    const [a, b] = [y(from, bar.right), y(to, bar.right)];
    return (
      to > from && (
        <rect
          class={kind}
          x={x(Number(bar.strike)) - thickness / 2}
          y={Math.min(a, b)}
          width={thickness}
          height={Math.max(1, Math.abs(b - a))}
        />
      )
    );
  }

  const halfLabel = (LETTER * (marked ?? '').length) / 2;
  const contrary = bars.filter((bar) => bar.contrary > 0);
  return (
    <figure ref={element}>
      <svg
        viewBox={`0 0 ${width} ${HEIGHT}`}
        role="img"
        aria-label={`Open interest by strike. ${marked ?? 'No price'}. ${contrary.slice(0, 20).map(describe).join('. ')}`}
      >
        {marked && (
          <rect
            class="near"
            x={x(price - near)}
            y={TOP}
            width={x(near) - x(-near)}
            height={HEIGHT - TOP - BOTTOM}
          />
        )}
        {['call', 'put'].flatMap((right) =>
          levels.map((count) => (
            <g key={`${right}${count}`}>
              <line class="grid" x1={left} x2={width - RIGHT} y1={y(count, right)} y2={y(count, right)} />
              <text x={left - 8} y={y(count, right) + 4} text-anchor="end">
                {grouped(count)}
              </text>
            </g>
          )),
        )}
        {ticks.map((tick) => (
          <text key={tick} x={x(tick)} y={HEIGHT - 12} text-anchor="middle">
            {grouped(tick)}
          </text>
        ))}
        <text class="side" x={left} y={isNarrow ? TOP + 10 : TOP - 10}>
          Calls ↑ Puts ↓
        </text>
        {bars.map((bar) => (
          <g key={`${bar.strike}${bar.right}`}>
            <title>{describe(bar)}</title>
            {segment(bar, 0, bar.exercised, bar.inTheMoney ? 'exercised' : 'contrary')}
            {segment(
              bar,
              bar.exercised,
              bar.long,
              bar.inTheMoney && bar.contrary > 0 ? 'contrary' : 'unexercised',
            )}
          </g>
        ))}
        {contrary.map((bar) => (
          <path
            key={`${bar.strike}${bar.right}`}
            class="contrary"
            d={`M${x(Number(bar.strike))} ${y(bar.long, bar.right) + (bar.right === 'call' ? -14 : 4)} l5 5 l-5 5 l-5 -5 z`}
          />
        ))}
        <line class="axis" x1={left} x2={width - RIGHT} y1={MIDDLE} y2={MIDDLE} />
        {marked && <line class="settlement" x1={x(price)} x2={x(price)} y1={TOP - 4} y2={HEIGHT - BOTTOM} />}
        <text
          class="side"
          x={Math.max(isNarrow ? halfLabel : 250, Math.min(width - halfLabel, x(price)))}
          y={TOP - 10}
          text-anchor="middle"
        >
          {marked}
        </text>
      </svg>
      <figcaption>
        <span class="key exercised">{does}</span>
        <span class="key unexercised">{doesNot}</span>
        <span class="key contrary">◆ Abandoned in the money, or exercised out of it</span>
        <span class="key near">
          Within {props.near} {unit}
        </span>
        {marked && close.length < all.length && (
          <button aria-pressed={zoomed} onClick={() => zoom(!zoomed)}>
            Zoom to the money
          </button>
        )}
      </figcaption>
    </figure>
  );
}
