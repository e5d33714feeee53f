import { decodeUtf8 } from "#platform";
import { expectInput } from "../base/bytes.js";
import { Decoder, plainUtf8Of, type Decoded } from "../base/decoder.js";
import { checkSize, explainLongString } from "../base/limits.js";
import type { Builder } from "./builder.js";
import type { ReadSettings } from "./options.js";
import { PacketReader } from "./packet-reader.js";
import type { ReadModel } from "./scalar-element.js";

/** Reads a packet that is all in memory. */
export function readWhole<Value>(
  input: unknown,
  model: ReadModel<Value>,
  settings: ReadSettings,
): Builder<Value> {
  const reader = new PacketReader(model, settings);
  const given = expectInput(input);
  checkSize(given, settings.maxBytes);
  const utf8 = typeof given === "string" ? undefined : plainUtf8Of(given, settings.encoding);
  try {
    if (utf8 === undefined) reader.read(decodeWhole(given, settings), true);
    else reader.readUtf8([utf8], () => decodeUtf8(utf8) as string);
  } catch (error) {
    throw explainLongString(error);
  }
  return reader.builder;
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
