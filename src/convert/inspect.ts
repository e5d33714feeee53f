import type { WarningListener, WddxWarning } from "../base/warnings.js";
import { jsonStyleOf, toBareText, toJson } from "../formats/json/write.js";
import { FORMATS } from "../formats/table.js";
import { encodeLine } from "../write/output.js";
import { formatOf, load } from "./load.js";
import { Losses } from "./losses.js";
import {
  resolveConvertOptions,
  resolveInputOptions,
  type ConvertOptions,
  type InputOptions,
} from "./options.js";
import { Survey } from "./survey.js";

/** The value at a path as text: bare if it is a single value and `isJson` is not asked for. */
export async function printValue(
  input: string | Uint8Array,
  options: ConvertOptions,
  isJson: boolean,
): Promise<Uint8Array> {
  const settings = resolveConvertOptions(options);
  const loaded = await load(input, settings);
  const { read, path, output } = settings;
  if (loaded.mayShare) new Survey({ holds: [] }).run(loaded).checkExpansion(read.maxBytes);
  const losses = new Losses(read.onWarning);
  losses.place = { path };
  return encodeLine((isJson ? toJson : toBareText)(loaded.value, jsonStyleOf(output, losses.tell)));
}

/** Reads an input only to find its faults. `onFinding` hears whether each would stop a reading. */
export async function checkInput(
  input: string | Uint8Array,
  options: InputOptions,
  onFinding: (warning: WddxWarning, needsRecover: boolean) => void,
): Promise<void> {
  const from = formatOf(input, resolveInputOptions(options));
  const onWarning: WarningListener = (warning) => {
    onFinding(
      warning,
      warning.code === "RECOVERED" &&
        FORMATS[from].input.guessesUnderRecover === true &&
        !options.recover,
    );
  };
  // Reading as leniently as possible goes on past the first fault, and so finds them all.
  await load(
    input,
    resolveInputOptions({ ...options, from, strict: false, recover: true, onWarning }),
  );
}
