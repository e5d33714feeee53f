import type { JSX } from "preact";
import { counted } from "../labels.js";
import type { TableState } from "../protocol.js";
import type { ViewProps } from "./client.js";
import { SearchBox } from "./search-box.js";

interface Props extends ViewProps {
  showsRow: boolean;
  onToggleRow: () => void;
  onExport: () => void;
  isSaved: boolean;
  onSave: () => void;
}

/** The search box, and the buttons that change how the value is shown. */
export function Toolbar(props: Props): JSX.Element {
  const { view, act, showsRow, onToggleRow, onExport, isSaved, onSave } = props;
  const { table } = view;
  return (
    <div class="toolbar">
      <SearchBox key={view.inside} {...props} />
      <div class="actions">
        {table && (
          <span class="size">{`${rowsOf(table)}, ${counted(table.columns, "column")}`}</span>
        )}
        {table && (
          <button aria-pressed={showsRow} onClick={onToggleRow}>
            Row as list
          </button>
        )}
        {view.offersTable && (
          <button aria-pressed={!!table} onClick={() => act({ type: "toggleTable" })}>
            As table
          </button>
        )}
        {!table?.isTop && (
          <>
            <button title="Key: *" aria-keyshortcuts="*" onClick={() => act({ type: "expandAll" })}>
              Expand all
            </button>
            <button
              title="Key: -"
              aria-keyshortcuts="-"
              onClick={() => act({ type: "collapseAll" })}
            >
              Collapse all
            </button>
          </>
        )}
        {view.revision !== 0 && (
          <button aria-keyshortcuts="Control+Z" onClick={() => act({ type: "undo" })}>
            Undo
          </button>
        )}
        <button class={isSaved ? "primary" : undefined} onClick={onExport}>
          Export…
        </button>
        {(view.revision !== 0 || !isSaved) && (
          <button
            class={isSaved ? undefined : "primary"}
            title="Download the edited file"
            aria-keyshortcuts="Control+S"
            onClick={onSave}
          >
            Save
          </button>
        )}
      </div>
    </div>
  );
}

/** How many rows a table shows, such as "2 of 3 rows". */
export function rowsOf({ shownRows, allRows }: TableState): string {
  const all = counted(allRows, "row");
  return shownRows === allRows ? all : `${shownRows.toLocaleString("en")} of ${all}`;
}
