import type { JSX } from "preact";
import { counted, OPTION_LABELS } from "../labels.js";
import type { Summary } from "../protocol.js";
import { ProblemList, type Fixer } from "./problem-list.js";

interface Props {
  summary: Summary;
  onFix: Fixer;
}

/** Says why a file cannot be read. `onCorrect` reopens text that was pasted. */
export function ReadingError({
  summary,
  onFix,
  onCorrect,
}: Props & { onCorrect: (() => void) | undefined }): JSX.Element {
  return (
    <div class="failure" role="alert">
      <h2>This cannot be read as it is</h2>
      <ProblemList problems={summary.problems} onFix={onFix} />
      {onCorrect && (
        <p>
          <button onClick={onCorrect}>Correct the text…</button>
        </p>
      )}
    </div>
  );
}

/** The warnings from reading a file. */
export function ReadingWarnings({ summary, onFix }: Props): JSX.Element {
  const { problems, problemCount, hidesPackets } = summary;
  return (
    <>
      {hidesPackets && (
        <p class="note">
          There are WDDX packets inside this file.{" "}
          <button onClick={() => onFix("all", true)}>{OPTION_LABELS.all}</button>
        </p>
      )}
      {problemCount > 0 && (
        <details class="warnings" open={problemCount < 3}>
          <summary>
            {counted(problemCount, "warning")}
            {problemCount > problems.length && `; these are the first ${problems.length}`}
          </summary>
          <div tabIndex={0} role="group" aria-label="Warnings">
            <ProblemList problems={problems} onFix={onFix} />
          </div>
        </details>
      )}
    </>
  );
}
