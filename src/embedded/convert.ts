import { concatBytes, expectInput, type WddxInput } from "../base/bytes.js";
import { convertSource } from "../convert/convert.js";
import {
  resolveConvertOptions,
  withoutDateAdvice,
  type ConvertOptions,
} from "../convert/options.js";

/**
 * Converts an input to another format, as `wddx convert` does. If the output format cannot
 * represent a value, the function reports that to `onWarning` or throws.
 */
export async function convert(input: WddxInput, options?: ConvertOptions): Promise<Uint8Array> {
  const chunks = [];
  const settings = resolveConvertOptions(withoutDateAdvice(options));
  const run = settings.all ? (await import("./all.js")).convertAll : convertSource;
  for await (const chunk of run(expectInput(input), settings)) chunks.push(chunk);
  return chunks.length === 1 ? (chunks[0] as Uint8Array) : concatBytes(chunks);
}
