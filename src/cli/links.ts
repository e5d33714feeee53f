import { readlinkSync, realpathSync, statSync, type BigIntStats } from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { attempt } from "../base/attempt.js";

const MOST_LINKS = 40;
const STANDARD_NAMES = ["/dev/stdin", "/dev/stdout", "/dev/stderr"];
const DESCRIPTOR = new RegExp(`^/(?:dev|proc/${process.pid}(?:/task/\\d+)?)/fd/(\\d+)$`);

/**
 * Resolves symbolic links. Returns a path, which need not exist, or a file descriptor, as for
 * `/dev/stdout`.
 */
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
    // `join` would simplify `link/..` away, which is wrong for a symbolic link.
    path = isAbsolute(next) ? next : folder + sep + next;
  }
  return path;
}

/** Returns a file's `stat` result, or `undefined` if that fails. */
export function statusOf(file: string): BigIntStats | undefined {
  return attempt(() => statSync(file, { bigint: true }));
}

/** Returns a key that is the same for every name of a file, even if the file does not exist yet. */
export function identityOf(file: string): string {
  const status = statusOf(file);
  return status === undefined ? String(follow(file)) : `${status.dev}-${status.ino}`;
}

/**
 * Returns the output for an in-place edit: the input itself, or `-` if the input is a stream such
 * as `/dev/stdin`.
 */
export function inPlaceOf(input: string): string {
  return typeof follow(input) === "number" || statusOf(input)?.isFile() === false ? "-" : input;
}
