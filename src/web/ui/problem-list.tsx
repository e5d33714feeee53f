import type { JSX } from "preact";
import { OPTION_LABELS } from "../labels.js";
import type { Choices, Problem } from "../protocol.js";

/** Sets an option that a message advises or, without a value, leads to its control. */
export type Fixer = (option: string, value?: unknown) => void;

/** The value that makes an option fix something, where there is nothing to choose. */
const FIXES: Record<string, unknown> = {
  recover: true,
  all: true,
  nested: true,
  maxDepth: Infinity,
  maxBytes: Infinity,
};

/** Errors, warnings or losses, each with its place and with what would fix it. */
export function ProblemList(props: { problems: readonly Problem[]; onFix?: Fixer }): JSX.Element {
  const { problems, onFix } = props;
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
              .filter(({ option }) => isOffered(option, isError))
              .map(({ option, value }) => (
                <button key={option + value} onClick={() => onFix(option, value ?? FIXES[option])}>
                  {OPTION_LABELS[option as keyof Choices]}
                  {option.startsWith("max") && ": none"}
                  {value === undefined ? !(option in FIXES) && "…" : `: ${value}`}
                </button>
              ))}
        </li>
      ))}
    </ul>
  );
}

function isOffered(option: string, isError: boolean): boolean {
  return option in OPTION_LABELS && option !== "strict" && (isError || option !== "recover");
}

/** A place is only a start, so the tag or the word there is marked. */
function markLength(text: string): number {
  return /^(?:<[^<>\n]*>?|[^][^\s<]{0,20})/u.exec(text)?.[0].length ?? 0;
}
