import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { ViewProps } from "./client.js";
import { Checkbox } from "./controls.js";

const TYPING_PAUSE = 150;

/** Searches keys, values, type names and paths, and steps through what it finds. */
export function SearchBox({ view: { search }, act }: ViewProps): JSX.Element {
  const [wanted, setWanted] = useState({ text: search.text, hidesOthers: search.hidesOthers });
  const sent = useRef(wanted);
  useEffect(() => {
    if (wanted === sent.current) return undefined;
    const timer = setTimeout(
      () => act({ type: "search", ...(sent.current = wanted) }),
      TYPING_PAUSE,
    );
    return () => clearTimeout(timer);
  }, [wanted]);

  const { text, hidesOthers } = wanted;
  const isDone = search.text === text;
  const count = isDone ? search.count : 0;
  const step = (by: number) => count > 0 && act({ type: "moveMatch", by });
  const tally =
    count > 0 ? `${search.current + 1} of ${count}${search.isCut ? "+" : ""}` : "No match";
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === "Enter") step(event.shiftKey ? -1 : 1);
    if (event.key !== "ArrowDown") return;
    event.preventDefault();
    // The match is in the last pane, if there are several.
    [...document.querySelectorAll<HTMLElement>(".pane")].at(-1)?.focus();
  };
  return (
    <div class="search" role="search">
      <input
        id="search"
        type="search"
        aria-label="Search keys, values, types and paths"
        aria-keyshortcuts="/"
        placeholder="Search (press /)"
        value={text}
        onInput={({ currentTarget }) => setWanted({ text: currentTarget.value, hidesOthers })}
        onKeyDown={onKeyDown}
      />
      <span role="status">{text && (isDone ? tally : "Searching…")}</span>
      {text && (
        <>
          <button aria-label="Previous match" disabled={count === 0} onClick={() => step(-1)}>
            ↑
          </button>
          <button aria-label="Next match" disabled={count === 0} onClick={() => step(1)}>
            ↓
          </button>
          <Checkbox
            label="Only matches"
            checked={hidesOthers}
            onChange={(checked) => setWanted({ text, hidesOthers: checked })}
          />
        </>
      )}
    </div>
  );
}
