import { WddxError, withDetails, type WddxPlace } from "../../base/errors.js";
import { SourceText } from "../../base/source-text.js";
import { createWarning, type WarningListener } from "../../base/warnings.js";
import type { SofuNode } from "../../formats/sofu/tree.js";
import type { WddxPacket } from "../../objects/packet.js";
import { decodeWhole } from "../../read/lanes.js";
import { resolveReadOptions, type ReadOptions } from "../../read/options.js";
import { parsePacket } from "../../read/deserialize.js";
import { findPacketSpans } from "../../text/find-packets.js";
import type { Call } from "../command.js";
import type { InputFormat } from "../formats.js";
import { readOptionsOf } from "../options.js";
import { detectInput } from "./detect.js";

/** An input that has been read. */
export interface Loaded {
  readonly format: InputFormat;
  /** Data objects or plain values, which may be shared or circular. `undefined` if a packet is empty. */
  readonly value: unknown;
  /** The comment in a packet's header. */
  readonly comment?: string | undefined;
  /** The tree of a Sofu input, which has its comments. */
  readonly document?: SofuNode | undefined;
}

/** The reading options of a call, with warnings going to its messages. */
export function optionsOf({ flags, messages }: Call): ReadOptions {
  return { ...readOptionsOf(flags), onWarning: messages.onWarning };
}

/** Reads any format. Each but WDDX is only imported when it is met. */
export async function load(
  bytes: Uint8Array,
  options: ReadOptions,
  format: InputFormat = detectInput(bytes),
): Promise<Loaded> {
  switch (format) {
    case "wddx": {
      const { data, comment } = parsePacket(bytes, options);
      return { format, value: data, comment };
    }
    case "json": {
      const { readJson } = await import("./json.js");
      return { format, value: readJson(decodeText(bytes, options), resolveReadOptions(options)) };
    }
    case "php-serialize": {
      const { parse } = await import("../../formats/php-serialize/parse.js");
      return { format, value: parse(bytes, options) };
    }
    case "sofu": {
      const { parseDocument } = await import("../../formats/sofu/parse.js");
      const { plainOf } = await import("../../formats/sofu/plain.js");
      const document = parseDocument(bytes, options);
      // Maps, because objects would reorder integer keys.
      const value = plainOf(
        document,
        () => new Map<string, unknown>(),
        (map, key, member) => map.set(key, member),
      );
      return { format, value, document };
    }
  }
}

/** Decodes a whole input as the packet reader would. */
export function decodeText(bytes: Uint8Array, options: ReadOptions): string {
  const { text, fault, guess } = decodeWhole(bytes, resolveReadOptions(options));
  const place = (offset: number) => ({
    path: [],
    ...new SourceText(text).locate(offset, offset + 1),
  });
  if (fault !== undefined) throw new WddxError("INVALID_ENCODING", fault, place(text.length));
  if (guess !== undefined)
    options.onWarning?.(createWarning("GUESSED_ENCODING", guess.reason, place(guess.offset)));
  return text;
}

/** Reads every packet in a log or a dump, and hands each to `take`. Bad ones are reported. */
export function loadAll(bytes: Uint8Array, call: Call, take: (packet: WddxPacket) => void): void {
  const { messages } = call;
  const options = optionsOf(call);
  const text = decodeText(bytes, options);
  const source = new SourceText(text);
  const onCutShort: WarningListener = (warning) => {
    messages.report("error", warning);
  };
  let count = 0;
  for (const { start, end } of findPacketSpans(text, { onWarning: onCutShort })) {
    const inFile = ({ offset = 0 }: WddxPlace) => source.locate(start + offset, end);
    const onWarning: WarningListener = (warning) => {
      messages.onWarning({ ...warning, ...inFile(warning) });
    };
    count++;
    try {
      take(parsePacket(text.slice(start, end), { ...options, onWarning }));
    } catch (error) {
      messages.fail(error instanceof WddxError ? withDetails(error, inFile(error)) : error);
    }
  }
  if (count === 0)
    throw new WddxError(
      "NOT_WDDX",
      "The input has no complete packet. If they are escaped, unescape them first.",
    );
}
