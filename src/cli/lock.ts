import { closeSync, fchmodSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { hostname, tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { attempt } from "../base/attempt.js";
import { printable } from "../base/printable.js";
import { identityOf, statusOf } from "./links.js";
import { withFileName } from "./output.js";
import { onMainThread, uninterrupted } from "./threads.js";

const LOCK_TIMEOUT = 30_000;
const RETRY_DELAY = 20;
/** A lock file that is still empty after this many milliseconds was left by a process that died. */
const EMPTY_LOCK_TIMEOUT = 5000;

/** Runs `work` while holding the lock for the file at `path`. `file` is its name in messages. */
export async function withLock(
  file: string,
  path: string,
  work: () => Promise<void>,
): Promise<void> {
  // Hard links can be in different folders, and all of them need the same lock.
  const lock =
    (statusOf(path)?.nlink ?? 1n) > 1n
      ? join(tmpdir(), `wddx-${identityOf(path)}.lock`)
      : join(dirname(path), `.${basename(path).slice(0, 60)}.wddx-lock`);
  try {
    const start = Date.now();
    while (!(await uninterrupted(() => tryLock(file, lock)))) {
      if (Date.now() - start > LOCK_TIMEOUT) {
        throw new Error(
          `Another wddx is changing the file. Try again later. If no other wddx is running, delete the lock file ${printable(lock)}.`,
        );
      }
      if (isAbandoned(lock)) rmSync(lock, { force: true });
      await sleep(RETRY_DELAY * (1 + Math.random()));
    }
    await work();
  } finally {
    await onMainThread("removeNow", lock);
  }
}

async function tryLock(file: string, lock: string): Promise<boolean> {
  try {
    const descriptor = openSync(lock, "wx");
    await onMainThread("removeAtExit", lock);
    // Other users must be able to read which process holds the lock. The permission model forbids this.
    attempt(() => fchmodSync(descriptor, 0o644));
    writeFileSync(descriptor, `${process.pid} ${hostname()}`);
    closeSync(descriptor);
    return true;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "EEXIST") return false;
    throw withFileName(code === "EACCES" ? `the folder of ${file}` : file, error);
  }
}

function isAbandoned(lock: string): boolean {
  let owner: string | undefined;
  try {
    owner = readFileSync(lock, "utf8");
    if (owner === "") return Date.now() - Number(statusOf(lock)?.mtimeMs) > EMPTY_LOCK_TIMEOUT;
    const [pid, host] = owner.split(" ");
    if (host !== hostname()) return false;
    // This process does not hold the lock, so an earlier process had the same id, as in a restarted
    // container. On Linux, one of this process's threads may also have that id now.
    if (Number(pid) === process.pid || statusOf(`/proc/self/task/${Number(pid)}`)) return true;
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    // The owner may just have finished, and another process may have taken the lock since.
    const isGone = (error as NodeJS.ErrnoException).code === "ESRCH";
    return isGone && attempt(() => readFileSync(lock, "utf8")) === owner;
  }
}
