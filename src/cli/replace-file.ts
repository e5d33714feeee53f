import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { attempt } from "../base/attempt.js";
import { printable } from "../base/printable.js";
import { statusOf } from "./links.js";
import { withFileName } from "./output.js";
import { checkSignals } from "./signals.js";
import { onMainThread, uninterrupted } from "./threads.js";

/** Output, whole or as it is made. */
export type Content = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

const BLOCK_LENGTH = 1024 * 1024;
const { O_CREAT, O_EXCL, O_RDWR, O_SYNC, O_WRONLY, W_OK } = fs.constants;
/** The permission model forbids `fsync`. There, files are opened so that each write is flushed. */
const SYNC_FLAG = "permission" in process ? O_SYNC : 0;
const NEW_FILE = O_RDWR | O_CREAT | O_EXCL | SYNC_FLAG;

/**
 * Replaces the content of the file at `path`. `file` is its name in messages. The content is
 * written to a temporary file first, so a failure leaves the old file intact. With `asRead`, it
 * throws if the file has changed since that `stat`.
 */
export async function replaceFile(
  file: string,
  path: string,
  content: Content,
  asRead?: fs.BigIntStats,
): Promise<void> {
  const onFile = <Result>(call: () => Result, name = file): Result => {
    try {
      return call();
    } catch (error) {
      throw withFileName(name, error);
    }
  };
  const old = onFile(() => fs.statSync(path, { bigint: true, throwIfNoEntry: false }));
  if (old !== undefined) onFile(fs.accessSync.bind(fs, path, W_OK));
  const temporary = join(dirname(path), `.wddx-${Math.random().toString(36).slice(2)}.tmp`);
  // The temporary file is private until it gets the old file's mode, because config files hold
  // passwords.
  const mode = old === undefined ? 0o666 : 0o600;
  let opened: number | undefined;
  const openTemporary = async () =>
    (opened ??= await uninterrupted(async () => {
      const descriptor = onFile(
        () => fs.openSync(temporary, NEW_FILE, mode),
        `the folder of ${file}`,
      );
      await onMainThread("removeAtExit", temporary);
      return descriptor;
    }));
  try {
    // The folder is checked first, to fail before any long work. The temporary file is created only
    // when there is content, so that a signal or a crash during that work leaves nothing behind.
    onFile(() => fs.accessSync(dirname(path), W_OK), `the folder of ${file}`);
    for await (const chunk of content) {
      onFile(fs.writeFileSync.bind(fs, await openTemporary(), chunk, {}));
      await checkSignals();
    }
    const descriptor = await openTemporary();
    if (!SYNC_FLAG) onFile(() => fs.fsyncSync(descriptor));
    const canRename = old === undefined || copyPermissions(old, path, temporary);
    await uninterrupted(async () => {
      if (asRead !== undefined) expectUnchanged(path, asRead);
      if (canRename) fs.renameSync(temporary, path);
      else await copyInto(path, descriptor, temporary);
    }).catch((error: unknown) => {
      throw withFileName(file, error);
    });
  } finally {
    if (opened !== undefined) fs.closeSync(opened);
    await onMainThread("removeNow", temporary);
  }
}

/**
 * Gives the temporary file the old file's owner, group and mode. Returns false if a rename would
 * still lose something.
 */
function copyPermissions(old: fs.BigIntStats, path: string, temporary: string): boolean {
  // A file that is mounted by itself, as into a container, cannot be renamed over.
  if (old.nlink > 1n || old.dev !== statusOf(temporary)?.dev || mayHaveAcl(path, temporary))
    return false;
  try {
    fs.chownSync(temporary, Number(old.uid), Number(old.gid));
    fs.chmodSync(temporary, Number(old.mode & 0o7777n));
    return true;
  } catch {
    return false;
  }
}

/** Node cannot read an ACL, but `ls` marks a file that has one. A new file may inherit its folder's. */
function mayHaveAcl(...paths: string[]): boolean {
  const listed = attempt(() => spawnSync("ls", ["-ldn", "--", ...paths], { encoding: "utf8" }));
  return listed?.status !== 0 || /^\S{10}[+@]/m.test(listed.stdout);
}

function expectUnchanged(path: string, asRead: fs.BigIntStats): void {
  const now = statusOf(path);
  if (now?.ino === asRead.ino && now.mtimeNs === asRead.mtimeNs && now.size === asRead.size) return;
  throw new Error("Another program changed the file meanwhile, so it is left as it is. Try again.");
}

/**
 * Overwrites the old file in place. It extends the file first, so that a full disk fails before any
 * data is overwritten.
 */
async function copyInto(path: string, source: number, temporary: string): Promise<void> {
  const target = fs.openSync(path, O_WRONLY | SYNC_FLAG);
  const [oldSize, size] = [fs.fstatSync(target).size, fs.fstatSync(source).size];
  try {
    try {
      copyRange(source, target, oldSize, size);
    } catch (error) {
      fs.ftruncateSync(target, oldSize);
      throw error;
    }
    try {
      copyRange(source, target, 0, Math.min(oldSize, size));
      fs.ftruncateSync(target, size);
      if (!SYNC_FLAG) fs.fsyncSync(target);
    } catch (cause) {
      await onMainThread("keep", temporary);
      const reason = `Writing failed part of the way. The whole new content is in ${printable(temporary)}.`;
      throw new Error(reason, { cause });
    }
  } finally {
    fs.closeSync(target);
  }
}

function copyRange(source: number, target: number, start: number, end: number): void {
  const block = Buffer.allocUnsafe(BLOCK_LENGTH);
  for (let at = start; at < end;) {
    const length = fs.readSync(source, block, 0, Math.min(BLOCK_LENGTH, end - at), at);
    at += fs.writeSync(target, block, 0, length, at);
  }
}
