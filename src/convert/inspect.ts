import type { WarningListener, WddxWarning } from "../base/warnings.js";
import { JSON_WRITER, jsonStyleOf, toBareText } from "../formats/json/write.js";
import { FORMATS } from "../formats/table.js";
import { infoOf, isContainer } from "../inspect/value-info.js";
import { encodeLine } from "../write/output.js";
import { formatOf, load } from "./load.js";
import { LossCheck, Losses } from "./losses.js";
import { resolveInputOptions, type ConvertSettings, type InputOptions } from "./options.js";

/**
 * Formats the value at a path as JSON. A scalar is written as plain text, unless `isJson` is set.
 */
export async function printValue(
  input: string | Uint8Array,
  settings: ConvertSettings,
  isJson = false,
): Promise<Uint8Array[]> {
  const parsed = await load(input, settings);
  const { read, path, output } = settings;
  const losses = new Losses(read.onWarning, path);
  // Nothing is stored, so of all losses only a date on the wrong day would mislead.
  const mayHave = { localDay: settings.nested || parsed.mayHave?.localDay === true };
  const { value, mayShare } = parsed;
  new LossCheck(settings, losses.report).check({ value, mayShare, mayHave });
  // Indented JSON can be far larger than the heap, so it is never made into a string.
  if (isJson || isContainer(infoOf(value ?? null)))
    return JSON_WRITER.write(parsed, output, losses.report);
  return [encodeLine(toBareText(value, jsonStyleOf(output, losses.report)))];
}

/** Receives a problem in the input, and whether parsing would fail there without `recover`. */
export type ProblemListener = (warning: WddxWarning, needsRecover: boolean) => void;

/** Reads an input only to find its faults. */
export async function checkInput(
  input: string | Uint8Array,
  options: InputOptions,
  onProblem: ProblemListener,
): Promise<void> {
  const from = formatOf(input, resolveInputOptions(options));
  await load(input, resolveInputOptions(checkingOptions({ ...options, from }, onProblem)));
}

/**
 * Returns options that parse as leniently as possible, in order to continue past the first problem
 * and find them all.
 */
export function checkingOptions(options: InputOptions, onProblem: ProblemListener): InputOptions {
  const guesses = FORMATS[options.from ?? "wddx"].input.guessesUnderRecover === true;
  const onWarning: WarningListener = (warning) => {
    onProblem(warning, warning.code === "RECOVERED" && guesses && !options.recover);
  };
  return { ...options, strict: false, recover: true, onWarning };
}
