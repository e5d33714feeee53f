import type { OutputFormat } from "../formats/table.js";

/** The name of each format, in the order in which the page offers them. */
export const FORMAT_LABELS: Readonly<Record<OutputFormat, string>> = {
  wddx: "WDDX",
  json: "JSON",
  ndjson: "JSON Lines",
  csv: "CSV",
  tsv: "TSV",
  js: "JavaScript",
  "php-serialize": "PHP serialize()",
  "php-session": "PHP session",
  sofu: "Sofu text",
  "sofu-binary": "Binary Sofu",
  "sofu-ml": "Sofu XML",
};

/** The name of the control for each option of reading. */
export const OPTION_LABELS = {
  from: "Format",
  all: "Find every packet",
  in: "Kind of file",
  only: "Only columns",
  except: "Except columns",
  nested: "Read packets in strings",
  recover: "Recover",
  strict: "Strict",
  encoding: "Encoding",
  timeZone: "Time zone",
  keyCase: "Case of keys",
  maxDepth: "Depth limit",
  maxBytes: "Size limit",
} as const;

/** The names of the controls in the edit dialog, by the option that each one sets. */
export const EDIT_LABELS = { type: "Type" } as const;

/** The names of the controls in the export dialog, by the option that each one sets. */
export const EXPORT_LABELS = {
  to: "As",
  dialect: "Dialect",
  dates: "Dates",
  separator: "Separator",
  bom: "Byte order mark, for Excel",
  withPlace: "With table, row and line",
  path: "Part",
} as const;

/** A count with its noun, such as "1,200 rows". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
