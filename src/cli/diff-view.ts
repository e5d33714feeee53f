import type { WddxPath } from "../base/path.js";
import { clip, plural } from "../base/printable.js";
import type { ParsedInput } from "../convert/load.js";
import { changedParts, characterStart, type Span } from "../inspect/changed-parts.js";
import { diffLines } from "../inspect/diff.js";
import { quoted } from "../inspect/literal.js";
import type { ViewStyle } from "./output.js";

const COLOURS: Record<string, number | undefined> = { "-": 31, "+": 32, "~": 33 };
/** How many unchanged characters are shown on each side of a change. */
const CONTEXT = 20;
const LONGEST_WHOLE_STRING = 60;
const LONGEST_VALUE = 300;
const MOST_PARTS = 10;

/** The lines of `wddx diff`. On a terminal they have colour, and long values are shortened. */
export function* diffView(
  before: ParsedInput,
  after: ParsedInput,
  base: WddxPath,
  { hasColour, clips }: Omit<ViewStyle, "width">,
): Generator<string, void> {
  const textLines = (place: string, old: string, now: string) => {
    if (Math.max(old.length, now.length) <= LONGEST_WHOLE_STRING) return undefined;
    const parts = changedParts(old, now, CONTEXT);
    const lines = parts.slice(0, MOST_PARTS).map(([inOld, inNew]) => {
      return `~ ${place} = ${excerpt(old, inOld, hasColour)} -> ${excerpt(now, inNew, hasColour)}`;
    });
    const rest = plural(parts.length - lines.length, "more change");
    return parts.length > MOST_PARTS ? [...lines, `~ ${place}: ${rest} (see --full)`] : lines;
  };
  const options = { notesMoves: true, ...(clips && { textLines, shorten }) };
  for (const line of diffLines(before, after, base, options))
    yield hasColour ? `\x1b[${COLOURS[line.charAt(0)]}m${line}\x1b[0m` : line;
}

function shorten(literal: string): string {
  if (literal.length <= LONGEST_VALUE) return literal;
  return `${clip(literal, LONGEST_VALUE - 50)} (${literal.length} characters, see --full)`;
}

/** A changed part with its context. An ellipsis outside the quotes stands for what is left out. */
function excerpt(text: string, [start, end]: Span, hasColour: boolean): string {
  const inner = (from: number, to: number) =>
    quoted(text.slice(characterStart(text, from), characterStart(text, to))).slice(1, -1);
  const [from, to] = [Math.max(start - CONTEXT, 0), end + CONTEXT];
  const changed =
    end - start > LONGEST_VALUE / 2
      ? `${inner(start, start + 3 * CONTEXT)}"…"${inner(end - 3 * CONTEXT, end)}`
      : inner(start, end);
  const marked = hasColour && changed ? `\x1b[7m${changed}\x1b[27m` : changed;
  const literal = `"${inner(from, start)}${marked}${inner(end, to)}"`;
  return (from > 0 ? "…" : "") + literal + (to < text.length ? "…" : "");
}
