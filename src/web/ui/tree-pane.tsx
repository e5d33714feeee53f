import type { JSX } from "preact";
import type { PaneProps } from "./client.js";
import { Marked, MarkedType } from "./marked.js";
import { useAnswer } from "./use-answer.js";
import { rowsMovedBy, useViewport } from "./use-viewport.js";

const DEEPEST_INDENT = 12;
const FOLDING_KEYS: Record<string, "expand" | "collapse" | "toggle" | undefined> = {
  ArrowRight: "expand",
  ArrowLeft: "collapse",
  Enter: "toggle",
  " ": "toggle",
};

/** The value as a tree. Only the lines in view exist. */
export function TreePane({ client, view, act, onActivate }: PaneProps): JSX.Element {
  const { lineCount, selectedLine, detail } = view;
  const search = view.search.text;
  const viewport = useViewport(lineCount, selectedLine);
  const lines =
    useAnswer(() => client.call("lines", viewport.range), [view, ...viewport.range]) ?? [];

  const onKeyDown = (event: KeyboardEvent) => {
    const { key } = event;
    const [by, type] = [rowsMovedBy(key, viewport), FOLDING_KEYS[key]];
    if (event.altKey) return;
    if (by !== undefined) act({ type: "moveLine", by });
    else if (type === undefined) return;
    else if (key === "Enter" && !view.table && (detail.opens ?? detail.isEditable)) onActivate();
    else act({ type });
    event.preventDefault();
  };

  return (
    <div
      class="tree pane"
      role="tree"
      aria-label="Value"
      aria-busy={lines.length === 0}
      aria-activedescendant={
        lines.some(({ index }) => index === selectedLine) ? `line-${selectedLine}` : undefined
      }
      {...viewport.pane}
      onKeyDown={onKeyDown}
    >
      <div class="track" role="none" style={{ height: `${viewport.height}px` }}>
        {lines.map((line) => (
          <div
            key={line.index}
            id={`line-${line.index}`}
            class={line.isEdited ? "line edited" : "line"}
            role="treeitem"
            aria-level={line.level}
            aria-posinset={line.position}
            aria-setsize={line.siblings}
            aria-expanded={line.isOpen}
            aria-selected={line.index === selectedLine}
            style={{
              top: `${viewport.topOf(line.index)}px`,
              "--level": Math.min(line.level, DEEPEST_INDENT),
            }}
            onClick={() => act({ type: "clickLine", index: line.index })}
          >
            {line.level > 1 && (
              <Marked
                class="key"
                text={line.label || '""'}
                search={line.isAtPath ? line.label : search}
              />
            )}
            {line.place && <Marked class="origin" text={line.place} search={search} />}
            {!line.isOpen && (
              <Marked class={`value ${line.kind}`} text={line.text} search={search} />
            )}
            <MarkedType type={line.type} search={search} />
          </div>
        ))}
      </div>
    </div>
  );
}
