// Runs each of the two XML parsers by itself, so that tests can compare their results.
import { WddxError } from "../../src/base/errors.js";
import { readWhole } from "../../src/read/lanes.js";
import { PacketReader } from "../../src/read/packet-reader.js";
import { TextReader } from "../../src/read/saxes/text-reader.js";

/** Parses with saxes alone, whose values, warnings and errors are the reference. */
export function readWithSaxes(decoded, model, settings) {
  const reader = new PacketReader(model, settings);
  reader.saxes = new TextReader(reader.builder, reader.report, reader.source);
  reader.read(decoded, true);
  return reader.builder;
}

/** Parses with the fast path. If that falls back to saxes, it returns `undefined` and warns of nothing. */
export function readInFastLane(decoded, model, settings) {
  const trial = new PacketReader(model, { ...settings, onWarning: undefined });
  try {
    trial.read(decoded, true);
  } catch (error) {
    if (error instanceof WddxError) return undefined;
    throw error;
  }
  return trial.saxes ? undefined : readWhole(decoded.text, model, settings);
}
