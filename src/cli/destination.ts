import { writeFile } from "node:fs";
import { open } from "node:fs/promises";
import { isatty } from "node:tty";
import { promisify } from "node:util";
import { printable } from "../base/printable.js";
import { replaceEach } from "../base/strings.js";
import type { Call } from "./command.js";
import { gzipped, isGzipFile, isGzipName } from "./gzip.js";
import { follow, identityOf, statusOf } from "./links.js";
import { withFileName, print } from "./output.js";
import type { Content } from "./replace-file.js";

/**
 * Writes a command's output to a file, or to standard output if `output` is missing or `-`. If the
 * file is also the input, it is locked from the read until the write. The output is compressed if
 * its name ends in `.gz`, or if it replaces a compressed input.
 */
export async function deliver(
  input: string,
  output: string | undefined,
  call: Call,
  makeContent: () => Content | Promise<Content>,
): Promise<void> {
  const target = output === undefined || output === "-" ? 1 : follow(output);
  const file = output ?? "-";
  if (typeof target === "number") return writeTo(target, file, await makeContent(), call);
  const isInPlace =
    input !== "-" && statusOf(input) !== undefined && identityOf(input) === identityOf(target);
  const isCompressed = isInPlace ? isGzipFile(target) : isGzipName(file);
  const make = async () => (isCompressed ? gzipped(await makeContent()) : makeContent());
  if (statusOf(target)?.isFile() === false) {
    // A device or a pipe cannot be replaced. Waiting for its reader must not block signals.
    const content = await make();
    const handle = await open(file, "w");
    return writeTo(handle.fd, file, content, call).finally(() => handle.close());
  }
  const { replaceFile } = await import("./replace-file.js");
  if (!isInPlace) return replaceFile(file, target, await make());
  const { withLock } = await import("./lock.js");
  return withLock(file, target, async () => {
    const asRead = statusOf(target);
    await replaceFile(file, target, await make(), asRead);
  });
}

async function writeTo(
  descriptor: number,
  file: string,
  content: Content,
  { messages }: Call,
): Promise<void> {
  const decoder = isatty(descriptor) ? new TextDecoder() : undefined;
  for await (const given of content) {
    if (decoder) messages.clearProgress();
    const chunk = decoder ? forTerminal(given, decoder) : given;
    try {
      // Node makes a pipe on a standard stream non-blocking, so only its own stream can wait for room.
      if (descriptor === 1 || descriptor === 2) await print(chunk, descriptor);
      else await promisify(writeFile)(descriptor, chunk);
    } catch (error) {
      throw descriptor === 1 ? error : withFileName(file, error);
    }
  }
}

/** Escapes control characters, which a terminal would otherwise interpret. */
function forTerminal(chunk: string | Uint8Array, decoder: TextDecoder): string {
  const text = typeof chunk === "string" ? chunk : decoder.decode(chunk, { stream: true });
  return replaceEach(text, /\r(?!\n)|[^\t\r\n]+/g, printable);
}
