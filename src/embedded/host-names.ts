/** The values of the option `in`. */
export const HOST_NAMES = ["sql", "mysql", "csv", "json", "html", "url", "text"] as const;

/** The kind of file that packets are inside. */
export type HostName = (typeof HOST_NAMES)[number];
