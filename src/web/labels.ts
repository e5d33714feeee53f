/** The name of the control for each option of reading. */
export const OPTION_LABELS: Readonly<Record<string, string>> = {
  from: "Format",
  all: "Find every packet",
  in: "Kind of file",
  nested: "Read packets in strings",
  recover: "Recover",
  encoding: "Encoding",
  timeZone: "Time zone",
  maxDepth: "No depth limit",
  maxBytes: "No size limit",
};

/** A count with its noun, in the reader's digits. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
