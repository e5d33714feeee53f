import type { WddxInput } from "../base/bytes.js";
import { NODE_MODEL, nodeFrom, type StoredValue, type WddxNode } from "../objects/node.js";
import { WddxPacket } from "../objects/packet.js";
import { WddxRecordset } from "../objects/recordset.js";
import { readWhole } from "./lanes.js";
import { resolveReadOptions, type ReadOptions } from "./options.js";
import type { ReadModel } from "./scalar-element.js";

/** The model that reads a packet as data objects. */
export const DATA_OBJECTS: ReadModel<StoredValue> = {
  ...NODE_MODEL,
  keepsSpellings: true,
  recordset: (table) => WddxRecordset.fromTable(table),
};

/**
 * Parses a packet into data objects. Unlike `parse`, it keeps the order of keys, `type` attributes,
 * the exact digits of numbers and the UTC offsets of dates. An empty packet gives a `WddxNull`.
 */
export function deserialize(input: WddxInput, options?: ReadOptions): WddxNode {
  return parsePacket(input, options).data ?? nodeFrom(null);
}

/** Parses a packet into data objects, and returns them together with the comment in its header. */
export function parsePacket(input: WddxInput, options?: ReadOptions): WddxPacket {
  const { data, comment } = readWhole(input, DATA_OBJECTS, resolveReadOptions(options));
  return new WddxPacket(data === undefined ? undefined : nodeFrom(data), comment);
}
