import type { JSX } from "preact";
import type { TreeRow } from "../protocol.js";
import type { Client } from "./client.js";
import { rowAfter, useAnswer, useViewport } from "./hooks.js";

interface Props {
  client: Client;
  /** Changes whenever the lines may have. */
  version: number;
  rowCount: number;
  selected: number;
  onSelect: (index: number) => void;
  onFold: (index: number, isOpen: boolean) => void;
}

const DEEPEST_INDENT = 12;

/** The value as a tree that folds. Only the lines in view exist. */
export function TreePane({
  client,
  version,
  rowCount,
  selected,
  onSelect,
  onFold,
}: Props): JSX.Element {
  const view = useViewport(rowCount, selected);
  const rows = useAnswer(() => client.call("rows", view.range), [version, ...view.range]) ?? [];

  const onKeyDown = (event: KeyboardEvent) => {
    const { key } = event;
    const next = rowAfter(key, selected, [0, rowCount], view.rowsInView);
    if (next === undefined && !["ArrowLeft", "ArrowRight", "Enter", " "].includes(key)) return;
    event.preventDefault();
    if (next === undefined) void foldBy(key);
    else onSelect(next);
  };
  const foldBy = async (key: string) => {
    const [{ isOpen } = { isOpen: undefined }] = await client.call("rows", [
      selected,
      selected + 1,
    ]);
    if (key === "ArrowLeft" && !isOpen) onSelect(await client.call("parentOf", selected));
    else if (key === "ArrowRight" && isOpen) onSelect(selected + 1);
    else if (isOpen !== undefined) onFold(selected, !isOpen);
  };
  const onClick = ({ index, isOpen }: TreeRow) => {
    onSelect(index);
    if (isOpen !== undefined) onFold(index, !isOpen);
  };

  return (
    <div
      class="tree pane"
      role="tree"
      aria-label="Value"
      aria-busy={rows.length === 0}
      aria-activedescendant={
        rows.some(({ index }) => index === selected) ? `line-${selected}` : undefined
      }
      tabIndex={0}
      ref={view.ref}
      onScroll={view.onScroll}
      onKeyDown={onKeyDown}
    >
      <div class="track" role="none" style={{ height: `${view.height}px` }}>
        {rows.map((row) => (
          <div
            key={row.index}
            id={`line-${row.index}`}
            class="line"
            role="treeitem"
            aria-level={row.level}
            aria-posinset={row.position}
            aria-setsize={row.siblings}
            aria-expanded={row.isOpen}
            aria-selected={row.index === selected}
            style={{
              top: `${view.topOf(row.index)}px`,
              "--level": Math.min(row.level, DEEPEST_INDENT),
            }}
            onClick={() => onClick(row)}
          >
            {row.level > 1 && <span class="key">{row.label || '""'}</span>}
            <span class={`value ${row.kind}`}>{row.text}</span>
            <span class="type">{row.typeName ? `${row.kind} · ${row.typeName}` : row.kind}</span>
          </div>
        ))}
      </div>
    </div>
  );
}
