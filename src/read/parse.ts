import { expectInput, type WddxInput } from "../base/bytes.js";
import { Decoder } from "../base/decoder.js";
import { nodeFrom, type WddxNode } from "../objects/containers.js";
import { WddxPacket } from "../objects/packet.js";
import type { WddxValue } from "../objects/recordset.js";
import { WddxNull } from "../objects/scalars.js";
import { readWhole } from "./lanes.js";
import { DATA_OBJECTS, PLAIN_MODELS } from "./models.js";
import { resolveReadOptions, type ParseOptions, type ReadOptions } from "./options.js";
import { revive } from "./revive.js";
import { PACKET_START, surroundingLength } from "./surroundings.js";

const SNIFFED_BYTES = 64 * 1024;

/**
 * Reads a packet as plain values. An empty packet gives `null`.
 *
 * @throws WddxError with the line, column and path of whatever cannot be read exactly.
 */
export function parse(input: WddxInput, options?: ParseOptions): WddxValue {
  const settings = resolveReadOptions(options);
  const { data = null } = readWhole(input, PLAIN_MODELS[settings.recordset], settings);
  return revive(data, settings) as WddxValue;
}

/**
 * Reads a packet as data objects, which keep member order, `type` attributes, the digits of
 * numbers and the offsets of dates. An empty packet gives a `WddxNull`.
 */
export function deserialize(input: WddxInput, options?: ReadOptions): WddxNode {
  return parsePacket(input, options).data ?? new WddxNull();
}

/** Reads a packet as data objects, together with the comment in its header. */
export function parsePacket(input: WddxInput, options?: ReadOptions): WddxPacket {
  const { data, comment } = readWhole(input, DATA_OBJECTS, resolveReadOptions(options));
  return new WddxPacket(data === undefined ? undefined : nodeFrom(data), comment);
}

/** Whether input starts as a packet does. It reads no further, and never throws. */
export function isWddx(input: unknown): boolean {
  try {
    const given = expectInput(input);
    const text =
      typeof given === "string"
        ? given
        : new Decoder(undefined).decode(given.subarray(0, SNIFFED_BYTES), true).text;
    let index = text.startsWith("\ufeff") ? 1 : 0;
    for (let length = 1; length > 0; index += length) length = surroundingLength(text, index);
    return text.slice(index, index + "<wddxPacket>".length).search(PACKET_START) === 0;
  } catch {
    return false;
  }
}
