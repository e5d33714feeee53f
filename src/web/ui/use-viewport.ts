import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Range } from "../../inspect/range.js";

/** The height of a row, as in the style sheet. */
export const ROW_HEIGHT = 26;
/** Browsers cap the height of an element, so beyond this a pixel of scrolling stands for several. */
const TALLEST = 8_000_000;
const SPARE_ROWS = 10;

/** What of a long list is in view, and where its rows are drawn. */
export interface Viewport {
  /** The attributes of the element that scrolls. */
  readonly pane: { ref: { current: HTMLDivElement | null }; onScroll: () => void; tabIndex: 0 };
  readonly range: Range;
  readonly height: number;
  readonly rowsInView: number;
  readonly left: number;
  readonly width: number;
  readonly topOf: (row: number) => number;
}

/** Follows the scrolling of `count` rows below `headings` fixed ones, and keeps `current` in view. */
export function useViewport(count: number, current: number | undefined, headings = 0): Viewport {
  const ref = useRef<HTMLDivElement>(null);
  const [view, setView] = useState({ top: 0, left: 0, width: 0, height: 0 });
  const onScroll = () => {
    const { scrollTop = 0, scrollLeft = 0, clientWidth = 0, clientHeight = 0 } = ref.current ?? {};
    setView({ top: scrollTop, left: scrollLeft, width: clientWidth, height: clientHeight });
  };
  useEffect(() => {
    const observer = new ResizeObserver(onScroll);
    if (ref.current) observer.observe(ref.current);
    return () => observer.disconnect();
  }, []);

  const room = view.height - headings * ROW_HEIGHT;
  const height = Math.min(count * ROW_HEIGHT, TALLEST);
  const scale = height < TALLEST ? 1 : (count * ROW_HEIGHT - room) / (height - room);
  const top = view.top * scale;
  useLayoutEffect(() => {
    if (current === undefined || current < 0 || ref.current === null || room <= 0) return;
    const start = current * ROW_HEIGHT;
    if (start < top) ref.current.scrollTop = Math.floor(start / scale);
    else if (start + ROW_HEIGHT > top + room)
      ref.current.scrollTop = Math.ceil((start + ROW_HEIGHT - room) / scale);
    onScroll();
  }, [current, room, count]);

  const first = Math.floor(top / ROW_HEIGHT);
  const rowsInView = Math.max(Math.floor(room / ROW_HEIGHT), 1);
  return {
    ...view,
    pane: { ref, onScroll, tabIndex: 0 },
    range: [Math.max(first - SPARE_ROWS, 0), first + rowsInView + SPARE_ROWS],
    height,
    rowsInView,
    topOf: (row) => row * ROW_HEIGHT - top + view.top,
  };
}

/** How many rows a key moves down, if it is one that moves up or down. */
export function rowsMovedBy(key: string, { rowsInView }: Viewport): number | undefined {
  const moves: Record<string, number | undefined> = {
    ArrowUp: -1,
    ArrowDown: 1,
    PageUp: -rowsInView,
    PageDown: rowsInView,
    Home: -Infinity,
    End: Infinity,
  };
  return moves[key];
}
