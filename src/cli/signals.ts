// Removes temporary files and locks when a signal ends the process. This runs on the main thread.
import { rmSync } from "node:fs";
import { constants } from "node:os";
import { setImmediate } from "node:timers/promises";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** A shell reports death by a signal as this number plus the signal's number. */
const SIGNAL_STATUS = 128;

const temporaryPaths = new Set<string>();
let isListening = false;
let isHeld = false;
let received: NodeJS.Signals | undefined;

/**
 * Ends the process if a signal has arrived, and makes any later one wait for `releaseSignals`.
 * Until the first call there is nothing to clean up, so the system itself ends the process.
 */
export async function holdSignals(): Promise<void> {
  if (!isListening) {
    isListening = true;
    process.once("exit", removeAll);
    for (const signal of SIGNALS) process.on(signal, onSignal);
  }
  await checkSignals();
  isHeld = true;
}

/** Lets signals end the process again. A signal that was deferred takes effect now. */
export function releaseSignals(): void {
  isHeld = false;
  if (received !== undefined) endBy(received);
}

/** Ends the process if a signal arrived during synchronous work. */
export async function checkSignals(): Promise<void> {
  if (!isListening) return;
  // Node reads signals in its poll phase. The first turn may start after that phase, so take two.
  await setImmediate();
  await setImmediate();
}

/**
 * Registers a temporary file or folder for removal when the process ends. Call it while signals are
 * held.
 */
export function removeAtExit(path: string): void {
  temporaryPaths.add(path);
}

/** Removes a temporary file or folder now, unless it is to be kept. */
export function removeNow(path: string): void {
  if (temporaryPaths.delete(path)) rmSync(path, { force: true, recursive: true });
}

/** Cancels the removal of a temporary file or folder. */
export function keep(path: string): void {
  temporaryPaths.delete(path);
}

function onSignal(signal: NodeJS.Signals): void {
  received ??= signal;
  if (!isHeld) endBy(received);
}

function endBy(signal: NodeJS.Signals): never {
  try {
    removeAll();
  } finally {
    process.off(signal, onSignal);
    process.kill(process.pid, signal);
    // A container's first process (PID 1) ignores any signal that it does not handle, so exit
    // explicitly.
    process.exit(SIGNAL_STATUS + constants.signals[signal]);
  }
}

function removeAll(): void {
  for (const path of temporaryPaths) removeNow(path);
}
