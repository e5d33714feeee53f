import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ViewProps } from "./client.js";
import { CopyButton } from "./controls.js";
import { Marked, MarkedType } from "./marked.js";
import type { Fixer } from "./problem-list.js";
import { HIGHEST, Splitter } from "./splitter.js";

interface Props extends ViewProps {
  timeZone: string | undefined;
  onEdit: () => void;
  onFix: Fixer;
}

const CONTAINERS = ["array", "struct", "component", "recordset"];

/** The selected value in full. The pane grows with the text, until the user gives it a height. */
export function DetailPane({ client, view, act, timeZone, onEdit, onFix }: Props): JSX.Element {
  const { detail } = view;
  const search = view.search.text;
  const content = useRef<HTMLDivElement>(null);
  const [percent, setPercent] = useState<number>();
  const measure = () => ((content.current?.offsetHeight ?? 0) / innerHeight) * 100;

  useLayoutEffect(() => {
    const pane = content.current as HTMLDivElement;
    const mark = pane.querySelector("mark");
    pane.scrollTop = mark ? mark.offsetTop - pane.clientHeight / 3 : 0;
  }, [detail.path, detail.text, search]);

  return (
    <section class="detail" aria-label="Selected value">
      <Splitter percent={percent} measure={measure} onChange={setPercent} />
      <div class="about">
        <code id="path">{detail.path}</code>
        <MarkedType type={detail.type} search={search} />
        {detail.isEdited && <span class="edited" />}
        {detail.place && <span class="origin">{detail.place}</span>}
        <div class="actions">
          {detail.opens && (
            <button class="primary" onClick={() => act({ type: "enter" })}>
              Open {detail.opens}
            </button>
          )}
          {detail.isEditable && (
            <button aria-keyshortcuts="F2" onClick={onEdit}>
              Edit…
            </button>
          )}
          <CopyButton label="Copy path" text={() => detail.path} />
          <CopyButton label="Copy value" text={() => client.call("fullText")} />
          <button
            aria-pressed={percent === HIGHEST}
            onClick={() => setPercent(percent === HIGHEST ? undefined : HIGHEST)}
          >
            Enlarge
          </button>
        </div>
      </div>
      <div
        class={CONTAINERS.includes(detail.kind) ? "content container" : "content"}
        style={percent === undefined ? {} : { height: `${percent}vh`, maxHeight: "none" }}
        tabIndex={0}
        role="group"
        aria-label="Text of the value"
        ref={content}
      >
        {detail.comment && (
          <p>
            <span class="type">Comment</span> <Marked text={detail.comment} search={search} />
          </p>
        )}
        {detail.excerpt && <p class="type">{detail.excerpt}</p>}
        <pre class={detail.kind}>
          <Marked text={detail.text} search={search} />
        </pre>
        {detail.lacksOffset && (
          <p>
            This date has no offset, so it is taken as {timeZone ?? "UTC"}.{" "}
            <button onClick={() => onFix("timeZone")}>Time zone…</button>
          </p>
        )}
      </div>
    </section>
  );
}
