import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { constants, rmSync, type Stats } from "node:fs";
import { access, open, realpath, rename, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { printable } from "../base/printable.js";
import type { Call } from "./command.js";

/** Output, whole or as it is made. */
export type Content = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Writes to a file, or to standard output if there is none or it is `-`. */
export async function deliver(
  content: Content,
  file: string | undefined,
  { messages }: Call,
): Promise<void> {
  if (file !== undefined && file !== "-") return replaceFile(file, content);
  for await (const chunk of content) {
    if (process.stdout.isTTY) messages.clearProgress();
    await print(process.stdout.isTTY ? forTerminal(chunk) : chunk);
  }
}

/** Writes to standard output, no faster than it is read. */
export async function print(chunk: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
}

/** A terminal would obey control characters in the data, so there they are shown escaped. */
function forTerminal(chunk: string | Uint8Array): string {
  const text = typeof chunk === "string" ? chunk : new TextDecoder().decode(chunk);
  return text.replace(/\r(?!\n)|[^\t\r\n]+/g, printable);
}

/** Writes beside the file and then renames, so that a failure leaves the old file whole. */
async function replaceFile(file: string, content: Content): Promise<void> {
  const old = await stat(file).catch(() => undefined);
  // A device or a pipe cannot be renamed over.
  if (old !== undefined && !old.isFile()) return writeFile(file, content);
  const target = old === undefined ? file : await realpath(file);
  await access(old === undefined ? dirname(target) : target, constants.W_OK);
  const temporary = join(dirname(target), `.wddx-${randomUUID()}.tmp`);
  const cleanUp = () => {
    rmSync(temporary, { force: true });
  };
  const onSignal = (signal: NodeJS.Signals) => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, onSignal);
  process.once("exit", cleanUp);
  try {
    await writeLike(old, temporary, content);
    await rename(temporary, target);
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
    process.off("exit", cleanUp);
    cleanUp();
  }
}

async function writeLike(old: Stats | undefined, file: string, content: Content): Promise<void> {
  // Private until it has the old mode: config files hold passwords.
  const handle = await open(file, "wx", old === undefined ? 0o666 : 0o600);
  try {
    await writeFile(handle, content);
    if (old !== undefined) {
      // Only root may give a file away; anyone else keeps it, as an editor would.
      await handle.chown(old.uid, old.gid).catch(() => undefined);
      await handle.chmod(old.mode & 0o7777);
    }
    await handle.sync();
  } finally {
    await handle.close();
  }
}
