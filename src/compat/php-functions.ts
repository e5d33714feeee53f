import type { WddxInput } from "../base/bytes.js";
import { WddxError } from "../base/errors.js";
import { warningFrom } from "../base/warnings.js";
import type { WddxValue } from "../objects/value.js";
import { readWhole } from "../read/lanes.js";
import { PLAIN_MODELS } from "../read/models.js";
import { resolveReadOptions, type ParseOptions } from "../read/options.js";
import { revive } from "../read/revive.js";
import type { ReadModel } from "../read/scalar-element.js";
import type { StringifyOptions } from "../write/options.js";
import {
  addVars,
  packetEnd,
  packetStart,
  type PacketBuilder,
  type VariableNames,
} from "../write/packet-builder.js";
import { stringify } from "../write/stringify.js";

/** The writing options of these functions, whose dialect is always `php`. */
export type PhpWriteOptions = Omit<StringifyOptions, "dialect" | "comment">;

const PHP_VALUES: ReadModel = {
  ...PLAIN_MODELS.columns,
  hasEmptyZero: true,
  datetime: ({ time }) => Math.floor(time / 1000),
  readDatetime(text, read) {
    try {
      return read();
    } catch (error) {
      if (error instanceof WddxError && error.code === "INVALID_DATETIME") return text;
      throw error;
    }
  },
};

/** Writes a value with PHP's bytes. `{ precision: 14 }` gives PHP's default, lossy, numbers. */
export function wddx_serialize_value(
  value: unknown,
  comment?: string | null,
  options?: PhpWriteOptions,
): string {
  return stringify(value, { ...options, comment: comment ?? undefined, dialect: "php" });
}

/** Writes the named members of `scope`, or all of them, as a struct. */
export function wddx_serialize_vars(scope: object, ...names: VariableNames[]): string {
  return wddx_packet_start()
    .addVars(scope, ...names)
    .end();
}

/** Starts a packet for `wddx_add_vars`. */
export function wddx_packet_start(
  comment?: string | null,
  options?: PhpWriteOptions,
): PacketBuilder {
  return packetStart(comment ?? undefined, { ...options, dialect: "php" });
}

/** Adds the named members of `scope`, or all of them, to a packet. */
export function wddx_add_vars(
  packet: PacketBuilder,
  scope: object,
  ...names: VariableNames[]
): true {
  addVars(packet, scope, ...names);
  return true;
}

/** Ends a packet and returns its text. */
export function wddx_packet_end(packet: PacketBuilder): string {
  return packetEnd(packet);
}

/**
 * Reads a packet as PHP does: a date is seconds since the epoch, or its text if it is unreadable,
 * and a recordset is an object of columns. A bad packet gives `null`, and `onWarning` hears why.
 */
export function wddx_deserialize<Value = WddxValue>(
  packet: WddxInput,
  options?: Omit<ParseOptions, "recordset">,
): Value | null {
  const settings = resolveReadOptions(options);
  let data: unknown;
  try {
    ({ data = null } = readWhole(packet, PHP_VALUES, settings));
  } catch (error) {
    if (!(error instanceof WddxError) || error.code === "INVALID_ARGUMENT") throw error;
    settings.onWarning?.(warningFrom(error, "SKIPPED"));
    return null;
  }
  return revive(data, settings) as Value;
}
