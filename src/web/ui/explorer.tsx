import type { ComponentChildren, JSX } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { Action, View } from "../protocol.js";
import type { Client } from "./client.js";
import { DetailPane } from "./detail-pane.js";
import { download } from "./download.js";
import { EditDialog } from "./edit-dialog.js";
import { ExportDialog } from "./export-dialog.js";
import { ProblemList, type Fixer } from "./problem-list.js";
import { RowPane } from "./row-pane.js";
import { TablePane } from "./table-pane.js";
import { Toolbar } from "./toolbar.js";
import { TreePane } from "./tree-pane.js";
import { useShortcuts } from "./use-shortcuts.js";

interface Props {
  client: Client;
  firstView: View;
  timeZone: string | undefined;
  isDump: boolean;
  savedRevision: number;
  onRevision: (revision: number) => void;
  onSaved: (revision: number) => void;
  onFix: Fixer;
  children: ComponentChildren;
}

/** Gives the focus to the tree, or else to the table, or else to the first fix of an error. */
export function focusData(): void {
  document.querySelector<HTMLElement>(".pane, .failure button")?.focus();
}

/** A value that has been read: its tree, its tables, and what can be done with the selected part. */
export function Explorer(props: Props): JSX.Element {
  const { client } = props;
  const [view, setView] = useState(props.firstView);
  const [dialog, setDialog] = useState<"edit" | "export">();
  const [wantsRow, setWantsRow] = useState(false);
  const act = (action: Action) => void client.call("act", action).then(setView);
  const shared = { client, view, act };
  const { table, detail, inside, comment, notice, problems } = view;
  const showsRow = wantsRow && table !== undefined;

  const edit = () => detail.isEditable && setDialog("edit");
  const activate = () => (detail.opens ? act({ type: "enter" }) : edit());
  const toggleRow = () => {
    setWantsRow(!wantsRow);
    act({ type: "moveCell", rows: 0, columns: 0, skipsHeading: true });
  };
  const isSaved = view.revision === props.savedRevision;
  const save = async () => {
    const { file, losses } = await client.call(
      "export",
      await client.call("exportJob", "whole"),
      {},
    );
    if (file === undefined) return setView((now) => ({ ...now, problems: losses }));
    download(file);
    props.onSaved(view.revision);
  };
  useShortcuts({
    "Control+s": view.revision === 0 && isSaved ? undefined : save,
    "/": () => document.querySelector<HTMLInputElement>("#search")?.select(),
    "*": () => act({ type: "expandAll" }),
    "-": () => act({ type: "collapseAll" }),
    F2: edit,
    Backspace: () => act({ type: "leave" }),
    "Control+z": () => act({ type: "undo" }),
  });
  useEffect(() => props.onRevision(view.revision), [view.revision]);
  // The element with the focus may just have gone, as the button that opened a packet does.
  useLayoutEffect(() => {
    if (document.activeElement === document.body) focusData();
  }, [inside, table?.isTop, view.revision]);

  return (
    <>
      <Toolbar
        {...shared}
        showsRow={showsRow}
        onToggleRow={toggleRow}
        isSaved={isSaved}
        onSave={() => void save()}
        onExport={() => setDialog("export")}
      />
      {props.children}
      {inside !== undefined && (
        <p class="note">
          <button
            type="button"
            aria-keyshortcuts="Backspace"
            onClick={() => act({ type: "leave" })}
          >
            Back
          </button>{" "}
          Inside <code>{inside}</code>
        </p>
      )}
      {comment && (
        <p class="comment" tabIndex={0}>
          <span class="type">Comment</span> {comment}
        </p>
      )}
      <div class="notice" role="status">
        {notice}
        {problems.length > 0 && <ProblemList problems={problems} onFix={props.onFix} />}
      </div>
      <div class={showsRow ? "panes with-row" : "panes"} key={inside}>
        {!table?.isTop && <TreePane {...shared} onActivate={activate} />}
        {table && <TablePane key={table.path} {...shared} table={table} onActivate={activate} />}
        {showsRow && <RowPane {...shared} table={table} onActivate={activate} />}
      </div>
      <DetailPane {...shared} timeZone={props.timeZone} onEdit={edit} onFix={props.onFix} />
      {dialog === "edit" && (
        <EditDialog
          client={client}
          detail={detail}
          onEdited={setView}
          onClose={() => setDialog(undefined)}
        />
      )}
      {dialog === "export" && (
        <ExportDialog
          client={client}
          view={view}
          isDump={props.isDump}
          onSaved={() => props.onSaved(view.revision)}
          onClose={() => setDialog(undefined)}
        />
      )}
    </>
  );
}
