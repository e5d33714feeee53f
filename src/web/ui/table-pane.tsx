import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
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

const NARROWEST_COLUMN = 130;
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
  const margin = 24 + 8 * String(size.rows).length;
  const width = Math.max(Math.floor((view.width - margin) / size.columns) || 0, NARROWEST_COLUMN);
  const shown = [
    Math.floor(view.left / width),
    Math.ceil((view.left + view.width) / width),
  ] as const;
  const table = useAnswer(
    () => client.call("table", index, view.range, shown),
    [version, index, ...view.range, ...shown],
  );
  const { firstColumn = 0, names = [], rows = [], sort } = table ?? {};

  useLayoutEffect(() => {
    const pane = view.ref.current;
    if (pane === null || cell === undefined) return;
    const least = margin + (cell.column + 1) * width - pane.clientWidth;
    pane.scrollLeft = Math.min(Math.max(pane.scrollLeft, least), cell.column * width);
  }, [cell?.column]);

  const onKeyDown = (event: KeyboardEvent) => {
    const { row, column } = cell ?? { row: HEADING, column: 0 };
    const nextRow = rowAfter(event.key, row, [HEADING, size.rows], view.rowsInView);
    const sideways = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (row === HEADING && ["Enter", " "].includes(event.key)) onSort(column);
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
      style: { left: `${margin + column * width}px`, width: `${width}px` },
      onClick() {
        onSelect({ index, cell: { row, column } });
        if (row === HEADING) onSort(column);
      },
    };
  };
  const isDrawn =
    cell !== undefined &&
    names[cell.column - firstColumn] !== undefined &&
    (cell.row === HEADING || rows.some(({ position }) => position === cell.row));
  const across = { width: `${margin + size.columns * width}px`, "--margin": `${margin}px` };
  const order = sort?.isDescending ? "descending" : "ascending";

  return (
    <div
      class="table pane"
      role="grid"
      aria-label="Recordset"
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
