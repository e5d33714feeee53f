import type { JSX } from "preact";
import { OPTION_LABELS } from "../labels.js";
import type { Problem } from "../protocol.js";

/** Applies an option that a message advises or, if that needs a choice, leads to its control. */
export type Fixer = (option: string, value?: string) => void;

const CHOICES = ["encoding", "timeZone", "from", "in", "only", "except"];

/** Errors, warnings or losses, each with its place and with what would fix it. */
export function ProblemList({
  problems,
  onFix,
}: {
  problems: readonly Problem[];
  onFix?: Fixer;
}): JSX.Element {
  return (
    <ul class="problems">
      {problems.map(({ isError, reason, place, source, fixes }, index) => (
        <li key={index} class={isError ? "error" : "warning"}>
          <p>
            <strong>{isError ? "Error" : "Warning"}</strong> {reason}{" "}
            <span class="place">{place}</span>
          </p>
          {source && (
            <pre>
              {source[0]}
              <mark>{source[1].slice(0, markLength(source[1])) || "∎"}</mark>
              {source[1].slice(markLength(source[1]))}
            </pre>
          )}
          {onFix &&
            fixes
              .filter(
                ({ option }) =>
                  option in OPTION_LABELS &&
                  option !== "strict" &&
                  (isError || option !== "recover"),
              )
              .map(({ option, value }) => (
                <button key={option + value} type="button" onClick={() => onFix(option, value)}>
                  {OPTION_LABELS[option]}
                  {option.startsWith("max") && ": none"}
                  {value === undefined ? CHOICES.includes(option) && "…" : `: ${value}`}
                </button>
              ))}
        </li>
      ))}
    </ul>
  );
}

/** A place is only a start, so the tag or the word there is marked. */
function markLength(text: string): number {
  return /^(?:<[^<>\n]*>?|[^][^\s<]{0,20})/u.exec(text)?.[0].length ?? 0;
}
