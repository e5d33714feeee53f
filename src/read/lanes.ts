import { expectInput } from "../base/bytes.js";
import { Decoder, type Decoded } from "../base/decoder.js";
import { WddxError } from "../base/errors.js";
import { checkSize, explainLongString } from "../base/limits.js";
import { SourceText } from "../base/source-text.js";
import type { WddxWarning } from "../base/warnings.js";
import { Builder, type Contents } from "./builder.js";
import type { ReadSettings } from "./options.js";
import { Report } from "./report.js";
import type { ReadModel } from "./scalar-element.js";
import { scan } from "./fast/scanner.js";
import { TextReader } from "./saxes/text-reader.js";

/** Reads a packet that is all in memory: in the fast lane if it can, and otherwise with saxes. */
export function readWhole<Value>(
  input: unknown,
  model: ReadModel<Value>,
  settings: ReadSettings,
): Contents<Value> {
  const decoded = decodeWhole(input, settings);
  return readInFastLane(decoded, model, settings) ?? readWithSaxes(decoded, model, settings);
}

/** Checks the kind and size of input, and decodes it if it is bytes. */
export function decodeWhole(
  given: unknown,
  { maxBytes, encoding }: Pick<ReadSettings, "maxBytes" | "encoding">,
): Decoded {
  const input = expectInput(given);
  checkSize(input, maxBytes);
  if (typeof input === "string") return { text: input };
  try {
    return new Decoder(encoding).decode(input, true);
  } catch (error) {
    throw explainLongString(error);
  }
}

/** Gives `undefined`, having run none of the user's code, if the packet is unusual or wrong. */
export function readInFastLane<Value>(
  { text, guess, fault }: Decoded,
  model: ReadModel<Value>,
  settings: ReadSettings,
): Contents<Value> | undefined {
  if (fault !== undefined) return undefined;
  const { onWarning } = settings;
  const warnings: WddxWarning[] = [];
  const collect = onWarning && ((warning: WddxWarning) => void warnings.push(warning));
  // Errors are thrown away here, so only warnings need positions.
  const report = new Report(settings, collect && new SourceText(text), collect);
  const builder = new Builder(model, settings, report);
  try {
    report.expect(guess);
    if (!scan(text, builder)) return undefined;
    report.catchUp(Infinity);
  } catch (error) {
    if (error instanceof WddxError) return undefined;
    throw error;
  }
  for (const warning of warnings) onWarning?.(warning);
  return builder;
}

/** Reads anything, and is the source of every error. */
export function readWithSaxes<Value>(
  decoded: Decoded,
  model: ReadModel<Value>,
  settings: ReadSettings,
): Contents<Value> {
  const { builder, reader } = startSaxes(model, settings);
  reader.read(decoded, true);
  return builder;
}

/** Sets up the general lane, for text that may come in pieces. */
export function startSaxes<Value>(
  model: ReadModel<Value>,
  settings: ReadSettings,
): { builder: Builder<Value>; reader: TextReader; report: Report } {
  const source = new SourceText();
  const report = new Report(settings, source);
  const builder = new Builder(model, settings, report);
  return { builder, report, reader: new TextReader(builder, report, source) };
}
