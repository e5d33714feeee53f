import { literalOf, wholePath } from "../../inspect/literal.js";
import { looksLikePacket } from "../../inspect/nested.js";
import { infoOf, isContainer } from "../../inspect/value-info.js";
import { counted } from "../labels.js";
import { HEADING, type Detail, type TableState } from "../protocol.js";
import { oneLine, typeOf } from "./preview.js";
import type { Reading } from "./reading.js";
import type { Viewer } from "./viewer.js";

/** A browser takes long to lay out more text than this. */
const LONGEST_TEXT = 100_000;

/** Describes the selected value. */
export function detailOf(viewer: Viewer, reading: Reading): Detail {
  const { value, path } = viewer.selected;
  const { format, choices } = reading;
  const info = infoOf(value);
  const isScalar = !isContainer(info);
  const isCell = (viewer.cell?.row ?? HEADING) !== HEADING;
  const isPacket = info.kind === "string" && looksLikePacket(info.text);
  const pathInFile = [...viewer.shown.path, ...path];
  const packet = typeof pathInFile[0] === "number" ? reading.packets[pathInFile[0]] : undefined;
  const layout = { indent: "  ", limit: LONGEST_TEXT };
  const text = isScalar ? info.text : literalOf(value, pathInFile, viewer.shown.mayShare, layout);
  // Inside a string, an edit of a further packet would change that packet's value, not its text.
  const hasOwnPath = !choices.keyCase && !(isPacket && viewer.shown.isInString);
  return {
    ...excerptOf(text, isScalar ? viewer.query?.pattern : undefined),
    kind: info.kind,
    type:
      info.kind === "string"
        ? `${typeOf(info)} · ${counted(info.text.length, "character")}`
        : typeOf(info),
    path: wholePath(pathInFile),
    isEdited: viewer.isEdited(path),
    place: packet?.place,
    comment: packet?.comment,
    isEditable:
      isScalar &&
      format === "wddx" &&
      !choices.all &&
      hasOwnPath &&
      viewer.shown.value !== undefined,
    lacksOffset: info.timestamp?.showsOffset === false,
    opens: isPacket ? "packet" : isCell && !isScalar ? "value" : undefined,
  };
}

/** Describes the table that is on screen, if there is one. */
export function tableStateOf({ grid, cell, line, shown }: Viewer): TableState | undefined {
  if (grid === undefined) return undefined;
  const { sort, table } = grid;
  return {
    path: wholePath([...shown.path, ...line.path]),
    isTop: line.route.length === 0,
    shownRows: grid.shownCount,
    allRows: grid.rowCount,
    columns: table.names.length,
    sort: sort && { ...sort, name: oneLine(table.names[sort.column] ?? "") },
    cell: cell && { ...cell, position: grid.positionOf(cell.row) },
  };
}

/** All of a text or, if it is very long, the part that has the first match. */
function excerptOf(text: string, pattern: RegExp | undefined): Pick<Detail, "text" | "excerpt"> {
  if (text.length <= LONGEST_TEXT) return { text, excerpt: undefined };
  const start = Math.max((pattern ? text.search(pattern) : 0) - LONGEST_TEXT / 2, 0);
  const end = Math.min(start + LONGEST_TEXT, text.length);
  const [first, last] = [start + 1, end].map((count) => count.toLocaleString("en"));
  const excerpt = `These are characters ${first} to ${last}. “Copy value” gives them all.`;
  return { text: text.slice(start, end), excerpt };
}
