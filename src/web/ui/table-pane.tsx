import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { Selection } from "../protocol.js";
import type { Client } from "./client.js";
import { rowAfter, useAnswer, useViewport } from "./hooks.js";

interface Props {
  client: Client;
  version: number;
  size: { rows: number; columns: number };
  selection: Selection;
  onSelect: (selection: Selection) => void;
  onSort: (column: number) => void;
}

const CHARACTER_WIDTH = 7.9;
const CELL_PADDING = 22;
const MOST_CHARACTERS = 36;
const HEADING = -1;

/** A recordset as a table that sorts. Only the cells in view exist. */
export function TablePane({
  client,
  version,
  size,
  selection,
  onSelect,
  onSort,
}: Props): JSX.Element {
  const { index, cell } = selection;
  const view = useViewport(size.rows, cell?.row, 1);
  const margin = CELL_PADDING + CHARACTER_WIDTH * String(size.rows).length;
  const widths = useAnswer(() => client.call("widths", index), [index]);
  const edges = useMemo(() => edgesOf(widths ?? [], view.width - margin), [widths, view.width]);
  const edgeOf = (column: number) => edges[column] ?? 0;
  const shown = [
    Math.max(
      edges.findLastIndex((edge) => edge <= view.left),
      0,
    ),
    edges.findLastIndex((edge) => edge < view.left + view.width) + 1,
  ] as const;
  const table = useAnswer(
    async () => ({ version, ...(await client.call("table", index, view.range, shown)) }),
    [version, index, ...view.range, ...shown],
  );
  const { firstColumn = 0, names = [], rows = [], sort } = table ?? {};

  // Until the new order is drawn, a click would select another cell than the one in sight.
  const [unsorted, setUnsorted] = useState(-1);
  const sortBy = (column: number) => {
    setUnsorted(version);
    onSort(column);
  };

  useLayoutEffect(() => {
    const pane = view.ref.current;
    if (pane === null || cell === undefined) return;
    const least = margin + edgeOf(cell.column + 1) - pane.clientWidth;
    pane.scrollLeft = Math.min(Math.max(pane.scrollLeft, least), edgeOf(cell.column));
  }, [cell?.column, edges]);

  const onKeyDown = (event: KeyboardEvent) => {
    const { row, column } = cell ?? { row: HEADING, column: 0 };
    const nextRow = rowAfter(event.key, row, [HEADING, size.rows], view.rowsInView);
    const sideways = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (row === HEADING && ["Enter", " "].includes(event.key)) sortBy(column);
    else if (nextRow === undefined && sideways === undefined) return;
    event.preventDefault();
    const nextColumn = Math.max(Math.min(column + (sideways ?? 0), size.columns - 1), 0);
    onSelect({ index, cell: { row: nextRow ?? row, column: nextColumn } });
  };
  const cellAt = (row: number, at: number) => {
    const column = firstColumn + at;
    const isSelected = cell?.row === row && cell.column === column;
    return {
      id: isSelected ? "selected-cell" : undefined,
      "aria-selected": isSelected,
      "aria-colindex": column + 2,
      style: {
        left: `${margin + edgeOf(column)}px`,
        width: `${edgeOf(column + 1) - edgeOf(column)}px`,
      },
      onClick() {
        onSelect({ index, cell: { row, column } });
        if (row === HEADING) sortBy(column);
      },
    };
  };
  const isDrawn =
    cell !== undefined &&
    names[cell.column - firstColumn] !== undefined &&
    (cell.row === HEADING || rows.some(({ position }) => position === cell.row));
  const across = { width: `${margin + edgeOf(size.columns)}px`, "--margin": `${margin}px` };
  const order = sort?.isDescending ? "descending" : "ascending";

  return (
    <div
      class="table pane"
      role="grid"
      aria-label="Recordset"
      aria-busy={table === undefined || table.version <= unsorted}
      aria-rowcount={size.rows + 1}
      aria-colcount={size.columns + 1}
      aria-activedescendant={isDrawn ? "selected-cell" : undefined}
      tabIndex={0}
      ref={view.ref}
      onScroll={view.onScroll}
      onKeyDown={onKeyDown}
    >
      <div class="row heading" role="row" aria-rowindex={1} style={across}>
        <div class="number-of-row" role="columnheader" aria-colindex={1}>
          #
        </div>
        {names.map((name, at) => (
          <div
            key={firstColumn + at}
            class="cell"
            role="columnheader"
            aria-sort={sort?.column === firstColumn + at ? order : undefined}
            {...cellAt(HEADING, at)}
          >
            {name || '""'}
          </div>
        ))}
      </div>
      <div class="track" role="none" style={{ ...across, height: `${view.height}px` }}>
        {rows.map(({ position, number, cells }) => (
          <div
            key={position}
            class="row"
            role="row"
            aria-rowindex={position + 2}
            style={{ top: `${view.topOf(position)}px` }}
          >
            <div class="number-of-row" role="rowheader" aria-colindex={1}>
              {number}
            </div>
            {cells.map(({ kind, text }, at) => (
              <div
                key={firstColumn + at}
                class={`cell ${kind}`}
                role="gridcell"
                {...cellAt(position, at)}
              >
                {text}
              </div>
            ))}
          </div>
        ))}
      </div>
    </div>
  );
}

/** Where each column starts, and the last one ends. Any room that is left over is shared out. */
function edgesOf(lengths: readonly number[], room: number): number[] {
  const widths = lengths.map(
    (length) => Math.min(length, MOST_CHARACTERS) * CHARACTER_WIDTH + CELL_PADDING,
  );
  const stretch = Math.max(room / widths.reduce((sum, width) => sum + width, 0), 1);
  let edge = 0;
  return [0, ...widths.map((width) => Math.floor((edge += width * stretch)))];
}
