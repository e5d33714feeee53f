import type { JSX } from "preact";

interface Props {
  label: string;
  /** The height of the pane below, as a percentage of the window's. */
  percent: number;
  /** Measures that height, which may follow the pane's content. */
  measure: () => number;
  onChange: (percent: number) => void;
}

/** The limits of a pane's height, as percentages of the window's. */
export const [LOWEST, HIGHEST] = [4, 70];
const STEP = 8;

/** The upper edge of a pane, which resizes it by dragging or with the arrow keys. */
export function Splitter({ label, percent, measure, onChange }: Props): JSX.Element {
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
      aria-label={label}
      aria-valuemin={LOWEST}
      aria-valuemax={HIGHEST}
      aria-valuenow={Math.round(percent)}
      tabIndex={0}
      onKeyDown={onKeyDown}
      onPointerDown={onPointerDown}
    />
  );
}
