import type { JSX } from "preact";
import { Marked } from "./marked.js";
import type { TableProps } from "./table-pane.js";
import { useAnswer } from "./use-answer.js";
import { rowsMovedBy, useViewport } from "./use-viewport.js";

/** The selected row of a table as a list, with one line for each column. */
export function RowPane({ client, view, act, table, onActivate }: TableProps): JSX.Element {
  const { cell } = table;
  const search = view.search.text;
  const position = Math.max(cell?.position ?? 0, 0);
  const viewport = useViewport(table.columns, cell?.column);
  const cells = useAnswer(
    () => client.call("cells", [position, position + 1], viewport.range),
    [view, ...viewport.range],
  );
  const { firstColumn = 0, names = [], rows: [shown] = [] } = cells ?? {};
  const selected = shown && cell?.row === shown.row ? cell.column : undefined;

  const move = (rows: number, columns: number) =>
    act({ type: "moveCell", rows, columns, skipsHeading: true });
  const onKeyDown = (event: KeyboardEvent) => {
    const columns = rowsMovedBy(event.key, viewport);
    const rows = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (event.key === "Enter") onActivate();
    else if (event.altKey || (rows ?? columns) === undefined) return;
    else move(rows ?? 0, columns ?? 0);
    event.preventDefault();
  };

  return (
    <section class="record" aria-label="Row as list">
      <div class="record-bar">
        <strong>{shown ? `Row ${shown.row}` : "No row"}</strong>
        <div class="actions">
          <button aria-label="Previous row" onClick={() => move(-1, 0)}>
            ←
          </button>
          <button aria-label="Next row" onClick={() => move(1, 0)}>
            →
          </button>
        </div>
      </div>
      <div
        class="pane"
        role="listbox"
        aria-label="Cells of the row"
        aria-busy={cells === undefined}
        aria-activedescendant={
          names[(selected ?? -1) - firstColumn] === undefined ? undefined : `field-${selected}`
        }
        {...viewport.pane}
        onKeyDown={onKeyDown}
      >
        <div class="track" role="none" style={{ height: `${viewport.height}px` }}>
          {shown?.cells.map(({ kind, text, isEdited }, at) => {
            const column = firstColumn + at;
            return (
              <div
                key={column}
                id={`field-${column}`}
                class={isEdited ? "line edited" : "line"}
                role="option"
                aria-posinset={column + 1}
                aria-setsize={table.columns}
                aria-selected={column === selected}
                style={{ top: `${viewport.topOf(column)}px` }}
                onClick={() => act({ type: "clickCell", cell: { row: shown.row, column } })}
              >
                <Marked class="key" text={names[at] || '""'} search={search} />
                <Marked class={`value ${kind}`} text={text} search={search} />
              </div>
            );
          })}
        </div>
      </div>
    </section>
  );
}
