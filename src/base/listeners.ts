import type { WarningListener, WddxWarningCode } from "./warnings.js";

/** The codes of the warnings that mean that data was guessed, dropped or changed. */
export const IMPORTANT_WARNINGS: ReadonlySet<WddxWarningCode> = new Set([
  "DUPLICATE_KEY",
  "GUESSED_ENCODING",
  "RECOVERED",
  "SKIPPED",
  "VALUE_CHANGED",
]);

const IGNORING = new WeakSet<WarningListener>();

/**
 * Marks a listener as ignoring harmless violations, so that the parser need not compute their
 * positions.
 */
export function ignoringHarmless(listener: WarningListener): WarningListener {
  IGNORING.add(listener);
  return listener;
}

/** Whether a listener also wants the violations that lose no data. */
export function wantsHarmless(listener: WarningListener | undefined): boolean {
  return listener !== undefined && !IGNORING.has(listener);
}
/**
 * Returns `relay`, marked to ignore the same warnings as `listener`. Returns `undefined` if there
 * is no listener.
 */
export function relayTo(
  listener: WarningListener | undefined,
  relay: WarningListener,
): WarningListener | undefined {
  if (listener === undefined) return undefined;
  return wantsHarmless(listener) ? relay : ignoringHarmless(relay);
}
