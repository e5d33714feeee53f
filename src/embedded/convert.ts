import { expectInput, type WddxInput } from "../base/bytes.js";
import { convertSource } from "../convert/convert.js";
import {
  resolveConvertOptions,
  withoutDateAdvice,
  type ConvertOptions,
} from "../convert/options.js";
import { collect } from "../convert/source.js";

/**
 * Converts an input to another format, as `wddx convert` does. If the output format cannot
 * represent a value, the function reports that to `onWarning` or throws.
 */
export async function convert(input: WddxInput, options?: ConvertOptions): Promise<Uint8Array> {
  const settings = resolveConvertOptions(withoutDateAdvice(options));
  const run = settings.all ? (await import("./all.js")).convertAll : convertSource;
  return (await collect(run(expectInput(input), settings), Infinity)) as Uint8Array;
}
