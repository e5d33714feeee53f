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

/** The serializing options of the PHP-style functions. Their dialect is always `php`. */
export type PhpWriteOptions = Omit<StringifyOptions, "dialect" | "comment">;

const PHP_VALUES: ReadModel = {
  ...PLAIN_MODELS.columns,
  hasEmptyZero: true,
  datetime: ({ time }) => Math.floor(time / 1000),
  keepsInvalidDates: true,
};

/**
 * Serializes a value in the same way as PHP. Pass `{ precision: 14 }` to round numbers as PHP does
 * by default.
 */
export function wddx_serialize_value(
  value: unknown,
  comment?: string | null,
  options?: PhpWriteOptions,
): string {
  return stringify(value, { ...options, comment: comment ?? undefined, dialect: "php" });
}

/** Serializes the named properties of `scope` as a struct. Without names, it takes all of them. */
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

/** Adds the named properties of `scope` to a packet. Without names, it adds all of them. */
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
 * Parses a packet as PHP does. A date becomes seconds since the epoch, or stays text if it is
 * invalid. A recordset becomes an object of columns. For an invalid packet, the function returns
 * `null` and passes the reason to `onWarning`.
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
