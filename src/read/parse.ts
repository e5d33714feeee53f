import { expectInput, type WddxInput } from "../base/bytes.js";
import { Decoder } from "../base/decoder.js";
import type { WddxValue } from "../objects/value.js";
import { readWhole } from "./lanes.js";
import { PLAIN_MODELS } from "./models.js";
import { resolveReadOptions, type ParseOptions } from "./options.js";
import { revive } from "./revive.js";
import { PACKET_START, outerMarkupLength } from "./outer-markup.js";
import { validateNow, type SchemaOption } from "./standard-schema.js";

const SNIFFED_BYTES = 65_536;

/**
 * Parses a WDDX packet into plain JavaScript values. An empty packet gives `null`. Without the
 * `schema` option, `Value` is only the type that you expect, and is not checked at run time.
 *
 * @throws WddxError if the packet is invalid. The error has the line, the column and the path.
 */
export function parse<Value = WddxValue>(
  input: WddxInput,
  options?: ParseOptions & SchemaOption<Value>,
): Value {
  const settings = resolveReadOptions(options, true);
  const { data = null } = readWhole(input, PLAIN_MODELS[settings.recordset], settings);
  const value = revive(data, settings);
  return (settings.schema ? validateNow(value, settings.schema) : value) as Value;
}

/** Whether the input starts like a WDDX packet. It does not validate the rest, and never throws. */
export function isWddx(input: unknown): boolean {
  try {
    const given = expectInput(input);
    const text =
      typeof given === "string"
        ? given
        : new Decoder(undefined).decode(given.subarray(0, SNIFFED_BYTES), true).text;
    let index = text.startsWith("\ufeff") ? 1 : 0;
    for (let length = 1; length > 0; index += length) length = outerMarkupLength(text, index);
    return text.slice(index, index + "<wddxPacket>".length).search(PACKET_START) === 0;
  } catch {
    return false;
  }
}
