import { rmSync } from "node:fs";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const files = new Set<string>();
let isWatching = false;

/** Has a working file removed however the process ends. A signal then waits for synchronous work. */
export function removeAtExit(file: string): void {
  files.add(file);
  if (isWatching) return;
  isWatching = true;
  process.once("exit", removeAll);
  for (const signal of SIGNALS) {
    process.once(signal, () => {
      removeAll();
      process.kill(process.pid, signal);
    });
  }
}

/** Removes a working file now, unless it is to be kept. */
export function removeNow(file: string): void {
  if (files.delete(file)) rmSync(file, { force: true });
}

/** Keeps a working file after all. */
export function keep(file: string): void {
  files.delete(file);
}

function removeAll(): void {
  for (const file of files) removeNow(file);
}
