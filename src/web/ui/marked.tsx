import type { JSX } from "preact";
import { patternOf } from "../search-pattern.js";

const MOST_MARKS = 1000;

/** Text in which the matches of a search are marked. */
export function Marked(props: { text: string; search: string; class?: string }): JSX.Element {
  const { text, search } = props;
  const parts = [];
  let end = 0;
  for (const { 0: found, index } of search === "" ? [] : text.matchAll(patternOf(search, "g"))) {
    parts.push(text.slice(end, index), <mark>{found}</mark>);
    end = index + found.length;
    if (parts.length === 2 * MOST_MARKS) break;
  }
  return <span class={props.class}>{[...parts, text.slice(end)]}</span>;
}

/** A type such as "struct · 3 members". Search finds a type only by its whole name, and marks it so. */
export function MarkedType({ type, search }: { type: string; search: string }): JSX.Element {
  const isNamed = `${type} `.startsWith(`${search.toLowerCase()} `);
  return <Marked class="type" text={type} search={isNamed ? search : ""} />;
}
