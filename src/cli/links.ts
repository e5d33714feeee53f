import { readlinkSync, realpathSync, statSync, type BigIntStats } from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";

const MOST_LINKS = 40;
const STANDARD_NAMES = ["/dev/stdin", "/dev/stdout", "/dev/stderr"];
const DESCRIPTOR = new RegExp(`^/(?:dev|proc/${process.pid}(?:/task/\\d+)?)/fd/(\\d+)$`);

/** Where a name leads: to a path without links, which need not exist, or to an open descriptor. */
export function follow(file: string): string | number {
  let path = file;
  for (let links = 0; links < MOST_LINKS; links++) {
    if (path.endsWith(sep)) return path;
    const folder = attempt(() => realpathSync.native(dirname(path)));
    if (folder === undefined) return path;
    path = join(folder, basename(path));
    const descriptor = Number(DESCRIPTOR.exec(path)?.[1] ?? STANDARD_NAMES.indexOf(path));
    if (descriptor >= 0) return descriptor;
    const next = attempt(() => readlinkSync(path));
    if (next === undefined) return path;
    // Not `join`, which would take `link/..` for nothing.
    path = isAbsolute(next) ? next : folder + sep + next;
  }
  return path;
}

/** The status of what a name leads to, if there is anything. */
export function statusOf(file: string): BigIntStats | undefined {
  return attempt(() => statSync(file, { bigint: true }));
}

/** Is equal for all names of one file, even of one that is yet to be made. */
export function identityOf(file: string): string {
  const status = statusOf(file);
  return status === undefined ? String(follow(file)) : `${status.dev}-${status.ino}`;
}

/** Where the result of changing an input goes: into it, unless it is a stream, such as `/dev/stdin`. */
export function inPlaceOf(input: string): string {
  return typeof follow(input) === "number" || statusOf(input)?.isFile() === false ? "-" : input;
}

/** The result of a call, or `undefined` if it fails. */
export function attempt<Result>(call: () => Result): Result | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}
