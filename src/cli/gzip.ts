import { closeSync, openSync, readSync } from "node:fs";
import { attempt } from "../base/attempt.js";
import { isGzip, withoutGz } from "../convert/unpack.js";
import { inPlaceOf, statusOf } from "./links.js";
import type { Content } from "./replace-file.js";

/** Whether a file's name asks for gzip. */
export function isGzipName(file: string): boolean {
  return withoutGz(file) !== file;
}

/** Whether a regular file is compressed with gzip. */
export function isGzipFile(file: string): boolean {
  // Reading from a pipe would consume its first bytes.
  const descriptor = statusOf(file)?.isFile() ? attempt(() => openSync(file, "r")) : undefined;
  if (descriptor === undefined) return false;
  const head = new Uint8Array(2);
  readSync(descriptor, head);
  closeSync(descriptor);
  return isGzip(head);
}

/** The size of an input. That of a stream or of compressed data could be any. */
export function sizeOf(file: string): number {
  return inPlaceOf(file) === "-" || isGzipFile(file) ? Infinity : Number(statusOf(file)?.size ?? 0);
}

/** Compresses content with gzip as it is made. */
export async function* gzipped(content: Content): AsyncGenerator<Uint8Array, void> {
  const { createGzip } = await import("node:zlib");
  const { pipeline, Readable } = await import("node:stream");
  // An error destroys the last stream too, and so reaches the loop that reads it.
  yield* pipeline(Readable.from(content), createGzip(), () => undefined);
}
