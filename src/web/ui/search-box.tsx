import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Client } from "./client.js";

const TYPING_PAUSE = 150;

/** Searches keys and values, and steps through what it finds. */
export function SearchBox({
  client,
  edits,
  onMatch,
}: {
  client: Client;
  edits: number;
  onMatch: (match: number) => void;
}): JSX.Element {
  const [text, setText] = useState("");
  const [found, setFound] = useState<{ count: number; isCut: boolean; text: string }>();
  const [current, setCurrent] = useState(0);
  const show = (match: number) => {
    setCurrent(match);
    onMatch(match);
  };
  useEffect(() => {
    let isWanted = true;
    const search = async () => {
      const result = await client.call("search", text);
      if (!isWanted) return;
      setFound({ ...result, text });
      // After an edit, the selection stays where the user put it.
      if (result.count > 0 && found?.text !== text) show(0);
      else setCurrent(0);
    };
    const timer = setTimeout(() => void search(), TYPING_PAUSE);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [text, edits]);

  const count = found?.text === text ? found.count : undefined;
  const step = (by: number) => count && show((current + by + count) % count);
  const tally = count ? `${current + 1} of ${count}${found?.isCut ? "+" : ""}` : "No match";
  return (
    <div class="search" role="search">
      <input
        id="search"
        type="search"
        aria-label="Search keys and values"
        placeholder="Search"
        value={text}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
        onKeyDown={({ key, shiftKey }) => key === "Enter" && step(shiftKey ? -1 : 1)}
      />
      <span role="status">{text && (count === undefined ? "Searching…" : tally)}</span>
      <button type="button" aria-label="Previous match" disabled={!count} onClick={() => step(-1)}>
        ↑
      </button>
      <button type="button" aria-label="Next match" disabled={!count} onClick={() => step(1)}>
        ↓
      </button>
    </div>
  );
}
