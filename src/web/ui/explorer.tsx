import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { Action, Summary, View } from "../protocol.js";
import { DetailPane } from "./detail-pane.js";
import { download } from "./download.js";
import { EditDialog } from "./edit-dialog.js";
import { ExportDialog } from "./export-dialog.js";
import { ProblemList, type Fixer } from "./problem-list.js";
import { ReadingWarnings } from "./reading-problems.js";
import { RowPane } from "./row-pane.js";
import { TablePane } from "./table-pane.js";
import { Toolbar } from "./toolbar.js";
import { TreePane } from "./tree-pane.js";
import type { FileState, OpenFile } from "./use-file.js";
import { useShortcuts } from "./use-shortcuts.js";

interface Props extends Pick<FileState, "update"> {
  file: OpenFile;
  /** The result of a reading that has succeeded. */
  summary: Summary;
  onFix: Fixer;
}

/** If nothing has the focus, gives it to the tree, the table or the first fix of an error. */
export function focusData(): void {
  if (document.activeElement === document.body)
    document.querySelector<HTMLElement>(".pane, .failure button")?.focus();
}

/** A value that has been read: its tree, its tables, and what can be done with the selected part. */
export function Explorer({ file, summary, update, onFix }: Props): JSX.Element {
  const { client, choices, savedRevision } = file;
  const [view, setView] = useState(summary.view as View);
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
  const isSaved = view.revision === savedRevision;
  const onSaved = () => update({ savedRevision: view.revision });
  const save = async () => {
    const result = await client.call("export", await client.call("exportJob", "whole"), {});
    if (result.file === undefined) return setView((now) => ({ ...now, problems: result.losses }));
    download(result.file);
    onSaved();
  };
  const onClose = () => setDialog(undefined);
  useShortcuts({
    "Control+s": view.revision === 0 && isSaved ? undefined : save,
    "/": () => document.querySelector<HTMLInputElement>("#search")?.select(),
    "*": () => act({ type: "expandAll" }),
    "-": () => act({ type: "collapseAll" }),
    F2: edit,
    Backspace: () => act({ type: "leave" }),
    "Control+z": () => act({ type: "undo" }),
  });
  useEffect(() => update({ revision: view.revision }), [view.revision]);
  // The element with the focus may just have gone, as the button that opened a packet does.
  useLayoutEffect(focusData, [inside, table?.isTop, view.revision]);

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
      <ReadingWarnings summary={summary} onFix={onFix} />
      {inside !== undefined && (
        <p class="note">
          <button aria-keyshortcuts="Backspace" onClick={() => act({ type: "leave" })}>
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
        {problems.length > 0 && <ProblemList problems={problems} onFix={onFix} />}
      </div>
      <div class={showsRow ? "panes with-row" : "panes"} key={inside}>
        {!table?.isTop && <TreePane {...shared} onActivate={activate} />}
        {table && <TablePane key={table.path} {...shared} table={table} onActivate={activate} />}
        {showsRow && <RowPane {...shared} table={table} onActivate={activate} />}
      </div>
      <DetailPane {...shared} timeZone={choices.timeZone} onEdit={edit} onFix={onFix} />
      {dialog === "edit" && (
        <EditDialog client={client} detail={detail} onEdited={setView} onClose={onClose} />
      )}
      {dialog === "export" && (
        <ExportDialog {...shared} isDump={summary.isList} onSaved={onSaved} onClose={onClose} />
      )}
    </>
  );
}
