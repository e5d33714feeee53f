import type { JSX } from "preact";
import { useLayoutEffect, useMemo } from "preact/hooks";
import { HEADING, type TableState } from "../protocol.js";
import type { PaneProps } from "./client.js";
import { Marked } from "./marked.js";
import { useAnswer } from "./use-answer.js";
import { rowsMovedBy, useViewport } from "./use-viewport.js";

/** What the panes that show a table get. */
export interface TableProps extends PaneProps {
  table: TableState;
}

const CHARACTER_WIDTH = 7.9;
const CELL_PADDING = 22;
const MOST_CHARACTERS = 36;

/** A table that sorts. Only the cells in view exist. */
export function TablePane({ client, view, act, table, onActivate }: TableProps): JSX.Element {
  const { cell, sort } = table;
  const search = view.search.text;
  const viewport = useViewport(table.shownRows, cell?.position, 1);
  const margin = CELL_PADDING + CHARACTER_WIDTH * String(table.allRows).length;
  const widths = useAnswer(() => client.call("widths"), [view.revision]);
  const edges = useMemo(
    () => edgesOf(widths ?? [], viewport.width - margin),
    [widths, viewport.width],
  );
  const edgeOf = (column: number) => edges[column] ?? 0;
  const shown = [
    Math.max(
      edges.findLastIndex((edge) => edge <= viewport.left),
      0,
    ),
    edges.findLastIndex((edge) => edge < viewport.left + viewport.width) + 1,
  ] as const;
  const cells = useAnswer(
    () => client.call("cells", viewport.range, shown),
    [view, ...viewport.range, ...shown],
  );
  const { firstColumn = 0, names = [], rows = [] } = cells ?? {};

  useLayoutEffect(() => {
    const pane = viewport.pane.ref.current;
    if (pane === null || cell === undefined) return;
    const least = margin + edgeOf(cell.column + 1) - pane.clientWidth;
    pane.scrollLeft = Math.min(Math.max(pane.scrollLeft, least), edgeOf(cell.column));
  }, [cell?.column, edges]);

  const onKeyDown = (event: KeyboardEvent) => {
    const { key } = event;
    const down = rowsMovedBy(key, viewport);
    const across = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (event.altKey) return;
    if (down !== undefined) act({ type: "moveCell", rows: down, columns: 0 });
    else if (across !== undefined)
      act({
        type: "moveCell",
        rows: 0,
        columns: event.ctrlKey || event.metaKey ? across * Infinity : across,
      });
    else if (key !== "Enter" && key !== " ") return;
    else if (key === "Enter" && (cell?.row ?? HEADING) !== HEADING) onActivate();
    else act({ type: "sort" });
    event.preventDefault();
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
      onClick: () => act({ type: "clickCell", cell: { row, column } }),
    };
  };
  const isDrawn =
    cell !== undefined &&
    names[cell.column - firstColumn] !== undefined &&
    (cell.row === HEADING || rows.some(({ row }) => row === cell.row));
  const size = { width: `${margin + edgeOf(table.columns)}px`, "--margin": `${margin}px` };
  const order = sort?.isDescending ? "descending" : "ascending";

  return (
    <div
      class="table pane"
      role="grid"
      aria-label="Table"
      aria-busy={cells === undefined}
      aria-rowcount={table.shownRows + 1}
      aria-colcount={table.columns + 1}
      aria-activedescendant={isDrawn ? "selected-cell" : undefined}
      {...viewport.pane}
      onKeyDown={onKeyDown}
    >
      <div class="row heading" role="row" aria-rowindex={1} style={size}>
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
            <Marked text={name || '""'} search={search} />
          </div>
        ))}
      </div>
      <div class="track" role="none" style={{ ...size, height: `${viewport.height}px` }}>
        {rows.map(({ position, row, cells: previews }) => (
          <div
            key={position}
            class={row === cell?.row ? "row current" : "row"}
            role="row"
            aria-rowindex={position + 2}
            style={{ top: `${viewport.topOf(position)}px` }}
          >
            <div class="number-of-row" role="rowheader" aria-colindex={1}>
              {row}
            </div>
            {previews.map(({ kind, text, isEdited }, at) => (
              <div
                key={firstColumn + at}
                class={`cell ${kind}${isEdited ? " edited" : ""}`}
                title={isEdited ? "Edited" : undefined}
                role="gridcell"
                {...cellAt(row, at)}
              >
                <Marked text={text} search={search} />
              </div>
            ))}
          </div>
        ))}
      </div>
    </div>
  );
}

/** Where each column starts, and the last one ends. Spare room goes to the columns that are cut short. */
function edgesOf(lengths: readonly number[], room: number): number[] {
  const sum = (numbers: readonly number[]) => numbers.reduce((total, each) => total + each, 0);
  const widths = lengths.map(
    (length) => Math.min(length, MOST_CHARACTERS) * CHARACTER_WIDTH + CELL_PADDING,
  );
  const missing = lengths.map((length) => Math.max(length - MOST_CHARACTERS, 0) * CHARACTER_WIDTH);
  const share = Math.min(Math.max(room - sum(widths), 0) / (sum(missing) || 1), 1);
  let edge = 0;
  return [
    0,
    ...widths.map((width, at) => Math.floor((edge += width + (missing[at] ?? 0) * share))),
  ];
}
