import type { WarningListener, WddxWarningCode } from "./warnings.js";

/** The warnings that say that something is guessed, left out or changed. */
export const WORTH_TELLING: ReadonlySet<WddxWarningCode> = new Set([
  "DUPLICATE_KEY",
  "GUESSED_ENCODING",
  "RECOVERED",
  "SKIPPED",
  "VALUE_CHANGED",
]);

const IGNORING = new WeakSet<WarningListener>();

/** Marks a listener that has no use for harmless departures, which spares the reader placing them. */
export function ignoringHarmless(listener: WarningListener): WarningListener {
  IGNORING.add(listener);
  return listener;
}

/** Whether a listener wants to hear even of departures that lose nothing. */
export function wantsHarmless(listener: WarningListener | undefined): boolean {
  return listener !== undefined && !IGNORING.has(listener);
}
/** `relay`, as a listener that wants what `listener` wants; nothing if there is no listener. */
export function relayTo(
  listener: WarningListener | undefined,
  relay: WarningListener,
): WarningListener | undefined {
  if (listener === undefined) return undefined;
  return wantsHarmless(listener) ? relay : ignoringHarmless(relay);
}
