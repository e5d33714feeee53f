import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Selection } from "../protocol.js";
import type { Client } from "./client.js";
import { CopyButton } from "./controls.js";
import { EditDialog, ExportDialog } from "./dialogs.js";
import { useAnswer } from "./hooks.js";
import type { Mender } from "./problem-list.js";
import { SearchBox } from "./search-box.js";
import { TablePane } from "./table-pane.js";
import { TreePane } from "./tree-pane.js";

interface Props {
  client: Client;
  fileName: string;
  rowCount: number;
  timeZone: string | undefined;
  isEdited: boolean;
  onEdited: () => void;
  onSaved: () => void;
  onMend: Mender;
  children: ComponentChildren;
}

/** A value that has been read: its tree, its tables, and what can be done with the selected part. */
export function Explorer(props: Props): JSX.Element {
  const { client } = props;
  const [{ rowCount, version }, setLines] = useState({ rowCount: props.rowCount, version: 0 });
  const [selection, select] = useState<Selection>({ index: 0 });
  const [edits, setEdits] = useState(0);
  const [dialog, setDialog] = useState<"edit" | "export">();
  const shown = useAnswer(
    async () => ({ selection, detail: await client.call("detail", selection) }),
    [selection, version],
  );
  const detail = shown?.detail;
  const redraw = (count?: number) =>
    setLines((old) => ({ rowCount: count ?? old.rowCount, version: old.version + 1 }));
  const reveal = async (match: number) => {
    const found = await client.call("reveal", match);
    redraw(found.rowCount);
    select(found.selection);
  };
  const onEdited = () => {
    redraw();
    setEdits(edits + 1);
    props.onEdited();
  };
  const onValue = shown && { ...shown, client, onClose: () => setDialog(undefined) };

  return (
    <>
      <div class="toolbar">
        <SearchBox client={client} edits={edits} onMatch={(match) => void reveal(match)} />
        <button type="button" class="primary" onClick={() => setDialog("export")}>
          Export…
        </button>
      </div>
      {props.children}
      <div class={detail?.table ? "panes with-table" : "panes"}>
        <TreePane
          {...{ client, version, rowCount }}
          selected={selection.index}
          onSelect={(index) => select({ index })}
          onFold={(index, isOpen) => void client.call("fold", index, isOpen).then(redraw)}
        />
        {shown?.detail.table && (
          <TablePane
            key={shown.selection.index}
            {...{ client, version }}
            size={shown.detail.table}
            selection={selection.index === shown.selection.index ? selection : shown.selection}
            onSelect={select}
            onSort={(column) =>
              void client.call("sort", shown.selection.index, column).then(() => redraw())
            }
          />
        )}
      </div>
      {detail && (
        <section class="detail" aria-label="Selected value">
          <div class="about">
            <code id="path">{detail.path}</code>
            <span class="type">{detail.kind}</span>
            <div class="actions">
              <CopyButton label="Copy path" text={() => detail.path} />
              <CopyButton label="Copy value" text={() => client.call("fullText", selection)} />
              {detail.isEditable && (
                <button type="button" onClick={() => setDialog("edit")}>
                  Edit…
                </button>
              )}
            </div>
          </div>
          <div class="content" tabIndex={0} role="group" aria-label="Text of the value">
            <pre class={detail.kind}>{detail.text}</pre>
            {detail.lacksOffset && (
              <p>
                This date has no offset, so it is taken as {props.timeZone ?? "UTC"}.{" "}
                <button type="button" onClick={() => props.onMend("timeZone")}>
                  Time zone…
                </button>
              </p>
            )}
          </div>
        </section>
      )}
      {dialog === "edit" && onValue && <EditDialog {...onValue} onEdited={onEdited} />}
      {dialog === "export" && onValue && (
        <ExportDialog
          {...onValue}
          fileName={props.fileName}
          isEdited={props.isEdited}
          onSaved={props.onSaved}
        />
      )}
    </>
  );
}
