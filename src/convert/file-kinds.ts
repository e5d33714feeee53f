/** The values of the option `in`. */
export const FILE_KINDS = ["sql", "mysql", "csv", "json", "html", "url", "text"] as const;

/** The kind of file that packets are inside. */
export type FileKind = (typeof FILE_KINDS)[number];
