import type { JSX } from "preact";

interface Props {
  /** The height of the pane below, as a percentage of the window's, if the user has set it. */
  percent: number | undefined;
  /** Measures that height, which may follow the pane's content. */
  measure: () => number;
  onChange: (percent: number) => void;
}

/** The limits of the pane's height, as percentages of the window's. */
export const HIGHEST = 70;
const LOWEST = 4;
const STEP = 8;

/** The upper edge of the detail pane, which resizes it by dragging or with the arrow keys. */
export function Splitter({ percent, measure, onChange }: Props): JSX.Element {
  const resize = (to: number) => onChange(Math.min(Math.max(to, LOWEST), HIGHEST));
  const onKeyDown = (event: KeyboardEvent) => {
    const by = { ArrowUp: STEP, ArrowDown: -STEP, Home: -Infinity, End: Infinity }[event.key];
    if (by === undefined) return;
    event.preventDefault();
    resize(measure() + by);
  };
  const onPointerDown = (down: PointerEvent) => {
    const edge = down.currentTarget as HTMLElement;
    const start = measure();
    edge.setPointerCapture(down.pointerId);
    edge.onpointermove = ({ clientY }) =>
      resize(start + ((down.clientY - clientY) / innerHeight) * 100);
    edge.onlostpointercapture = () => (edge.onpointermove = null);
  };
  return (
    <div
      class="splitter"
      role="separator"
      aria-label="Height of the selected value"
      aria-valuemin={LOWEST}
      aria-valuemax={HIGHEST}
      aria-valuenow={Math.round(percent ?? Math.max(measure(), LOWEST))}
      tabIndex={0}
      onKeyDown={onKeyDown}
      onPointerDown={onPointerDown}
    />
  );
}
