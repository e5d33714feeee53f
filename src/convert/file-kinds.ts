/** The values of the option `in`. */
export const FILE_KINDS = [
  "sql",
  "mysql",
  "csv",
  "csv-backslash",
  "json",
  "html",
  "url",
  "text",
] as const;

/** The kind of file that contains the packets. It decides how they are quoted. */
export type FileKind = (typeof FILE_KINDS)[number];
