import { choiceOf } from "../base/arguments.js";
import type { WddxPath } from "../base/path.js";
import { detached } from "../base/strings.js";
import type { Reader } from "../formats/format.js";
import type { WddxValue } from "../objects/value.js";
import { readWhole } from "../read/lanes.js";
import { PLAIN_MODELS } from "../read/models.js";
import type { ParseOptions } from "../read/options.js";
import { orRelease, type WddxSource } from "../stream/source.js";
import { Row } from "../write/row.js";
import { EmbeddedReader } from "./find/reader.js";
import {
  resolveEmbeddedOptions,
  type EmbeddedOptions,
  type EmbeddedSettings,
} from "../convert/options.js";

/** The options of `extract`. */
export interface ExtractOptions extends EmbeddedOptions, Pick<ParseOptions, "recordset"> {
  /** The part to take of each value: keys and indexes, or text such as `orders[3]`. Default: the whole. */
  path?: WddxPath | string | undefined;
}

/** One packet of a file. */
export interface Extracted<Value = WddxValue> {
  /** Its plain value, as `parse` gives it. */
  readonly value: Value;
  /** Where it starts, from 1. */
  readonly line: number;
  readonly column: number;
  /** Its table, if the file names one. */
  readonly table?: string;
  /** Its column in that table: the name, or the number from 1 if the file gives no name. */
  readonly field?: string | number;
  /** Its row in that table, from 1. */
  readonly row?: number;
}

/**
 * Gives the value of each packet in a dump, a table, a page or a log, as the file is read.
 * `onWarning` hears of a bad packet at once. Unless `skipBad` is set, the first of those is thrown
 * when all the good ones have been given.
 */
export function extract<Value = WddxValue>(
  source: WddxSource,
  options?: ExtractOptions,
): AsyncGenerator<Extracted<Value>, void> {
  const { settings, model } = orRelease(source, () => ({
    settings: resolveEmbeddedOptions(options),
    model: PLAIN_MODELS[choiceOf("recordset", options?.recordset, ["object", "rows", "columns"])],
  }));
  return extractWith<Value>(source, settings, (input, read) => ({
    value: readWhole(input, model, read).data,
  }));
}

async function* extractWith<Value>(
  source: WddxSource,
  settings: EmbeddedSettings,
  readPacket: Reader,
): AsyncGenerator<Extracted<Value>, void> {
  const packets = new EmbeddedReader(settings);
  for await (const batch of packets.batches(source, { readPacket })) {
    for (const { parsed, place, line, column } of batch) {
      const { value = null } = parsed;
      const { table, field, row } = place;
      yield {
        value: (value instanceof Row ? value.toObject() : value) as Value,
        line,
        column,
        ...(table !== undefined && { table }),
        ...(field !== undefined && { field: typeof field === "string" ? detached(field) : field }),
        ...(row !== undefined && { row }),
      };
    }
  }
  if (packets.counts.bad > 0) packets.conclude();
}
