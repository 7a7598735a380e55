import { useRef, useState, type KeyboardEvent, type PointerEvent } from "react";
import { exact } from "../format";
import type { Path } from "../numbers";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [420, 240, 44, 22, 18, 24];
const [HISTORY_SHOWN, LETTER] = [4, 6.6];

interface Props {
  label: string;
  periods: string[];
  history: Path;
  /** The path that is set, with gaps where it is free. */
  values: Path;
  /** What the model gives without this scenario, and in the gaps. */
  usual: Path;
  expected: Path;
  hue: string;
  onChange: (values: Path) => void;
}

/** Round ends and ticks, with room to drag into. A positive series stays positive. */
function scaleOf(values: number[]) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const room = Math.max(0.3 * (most - least), 0.25 * Math.abs(most), 1e-6);
  const rough = (most - least + 2 * room) / 8;
  const power = 10 ** Math.floor(Math.log10(rough));
  const tick = power * ([1, 2, 5].find((each) => each * power >= rough) ?? 10);
  const low = tick * Math.floor(Math.max(least - room, least > 0 ? 0 : -Infinity) / tick);
  const high = tick * Math.ceil((most + room) / tick);
  const ticks = Array.from({ length: Math.round((high - low) / tick) + 1 }, (_, at) =>
    Number((low + at * tick).toPrecision(10)),
  );
  return { low, high, ticks, step: 10 ** Math.floor(Math.log10(tick / 5)) };
}

/** A path that is drawn with the pointer, or moved with the arrow keys. */
export function PathSketch({ label, periods, history: whole, values, usual, expected, hue, onChange }: Props) {
  const history = whole.slice(-HISTORY_SHOWN);
  const shown = periods.map((_, at) => values[at] ?? expected[at] ?? usual[at] ?? 0);
  // Held during a drag, or the scale would move under the pointer.
  const [held, setHeld] = useState<ReturnType<typeof scaleOf>>();
  const stroke = useRef<{ place: number; value: number; values: Path }>(undefined);
  const scale = held ?? scaleOf([...history, ...usual, ...shown].filter((each) => each !== null));
  const { low, high, ticks, step } = scale;
  const gap = (WIDTH - LEFT - RIGHT) / (history.length + periods.length - 1 || 1);
  const x = (place: number) => LEFT + gap * (place + history.length);
  const y = (value: number) => TOP + ((high - value) / (high - low)) * (HEIGHT - TOP - BOTTOM);
  const snapped = (value: number) => Number((step * Math.round(value / step)).toPrecision(10));
  const line = (path: Path, first: number) =>
    path.flatMap((each, at) => (each === null ? [] : `${x(first + at)},${y(each)}`)).join(" ");
  const padded = periods.map((_, at) => values[at] ?? null);

  function draw(event: PointerEvent<SVGSVGElement>) {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(
      event.currentTarget.getScreenCTM()?.inverse(),
    );
    const place = Math.min(Math.max(Math.round((point.x - x(0)) / gap), 0), periods.length - 1);
    const height = high - ((point.y - TOP) / (HEIGHT - TOP - BOTTOM)) * (high - low);
    const value = snapped(Math.min(Math.max(height, low || step), high));
    const last = stroke.current ?? { place, value, values: padded };
    // A quick stroke passes over periods, which get a straight line.
    const next = last.values.map((each, at) => {
      if (at === place || (event.shiftKey && at > place)) return value;
      const share = (at - last.place) / (place - last.place);
      return share > 0 && share < 1 ? snapped(last.value + share * (value - last.value)) : each;
    });
    stroke.current = { place, value, values: next };
    onChange(next);
  }

  function nudge(event: KeyboardEvent, place: number) {
    const sibling = { ArrowLeft: "previousElementSibling", ArrowRight: "nextElementSibling" } as const;
    const steps = { ArrowUp: 1, ArrowDown: -1, PageUp: 10, PageDown: -10 }[event.key];
    if (event.key in sibling) {
      (event.currentTarget[sibling[event.key as keyof typeof sibling]] as SVGElement | null)?.focus();
    } else if (steps) {
      const isMoved = (at: number) => at === place || (event.shiftKey && at > place);
      onChange(padded.map((each, at) => (isMoved(at) ? snapped((shown[at] ?? 0) + steps * step) : each)));
    } else return;
    event.preventDefault();
  }

  const release = () => {
    stroke.current = undefined;
    setHeld(undefined);
  };
  const texts = padded.map((value) => (value === null ? "" : exact(Number(value.toPrecision(4)))));
  const spacing = Math.ceil((LETTER * (1 + Math.max(...texts.map((text) => text.length)))) / gap);
  const every = Math.ceil(periods.length / 4);
  return (
    <svg
      className="sketch"
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      role="group"
      aria-label={`Path of ${label}`}
      onPointerDown={(event) => {
        const across =
          (event.clientX - event.currentTarget.getBoundingClientRect().left) / event.currentTarget.clientWidth;
        if (event.button || across * WIDTH < x(-0.5)) return;
        event.currentTarget.setPointerCapture(event.pointerId);
        setHeld(scale);
        draw(event);
      }}
      onPointerMove={(event) => stroke.current && draw(event)}
      onPointerUp={release}
      onPointerCancel={release}
    >
      <g aria-hidden>
        <rect className="ahead" x={x(-0.5)} y={TOP} width={WIDTH - x(-0.5)} height={HEIGHT - TOP - BOTTOM} />
        {ticks.map((tick) => (
          <g key={tick}>
            <line className="rule" x1={LEFT} x2={WIDTH} y1={y(tick)} y2={y(tick)} />
            <text x={LEFT - 6} y={y(tick) + 4} textAnchor="end">
              {exact(tick)}
            </text>
          </g>
        ))}
        {periods.map(
          (period, at) =>
            at % every === 0 && (
              <text key={period} x={x(at)} y={HEIGHT - 7} textAnchor="middle">
                {period}
              </text>
            ),
        )}
        <polyline className="usual" points={line([history.at(-1) ?? null, ...usual], -1)} />
        <polyline className="past" points={line(history, -history.length)} />
        <polyline stroke={hue} points={line([history.at(-1) ?? null, ...shown], -1)} />
        {texts.map(
          (text, at) =>
            text &&
            at % spacing === 0 && (
              <text key={at} className="value" x={x(at)} y={y(shown[at] ?? 0) - 10} textAnchor="middle">
                {text}
              </text>
            ),
        )}
      </g>
      <g>
        {shown.map((value, at) => (
          <circle
            key={at}
            role="slider"
            tabIndex={at ? -1 : 0}
            aria-label={`${label} in ${periods[at]}`}
            aria-orientation="vertical"
            aria-valuemin={low}
            aria-valuemax={high}
            aria-valuenow={value}
            cx={x(at)}
            cy={y(value)}
            r={Math.min(5.5, gap / 2.2)}
            stroke={hue}
            fill={padded[at] === null ? "white" : hue}
            onKeyDown={(event) => nudge(event, at)}
          />
        ))}
      </g>
    </svg>
  );
}
