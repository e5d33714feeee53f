import { choiceOf } from "../base/arguments.js";
import type { WddxPath } from "../base/path.js";
import type { Loaded, Reader } from "../formats/format.js";
import type { WddxValue } from "../objects/value.js";
import { readWhole } from "../read/lanes.js";
import { PLAIN_MODELS } from "../read/models.js";
import type { ParseOptions } from "../read/options.js";
import { orRelease, type WddxSource } from "../stream/source.js";
import { Row } from "../write/row.js";
import { EmbeddedReader } from "./embedded-reader.js";
import { resolveEmbeddedOptions, type EmbeddedOptions, type EmbeddedSettings } from "./options.js";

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
  const found: Extracted<Value>[] = [];
  const take = ({ value = null }: Loaded) => {
    found.push({
      value: (value instanceof Row ? value.toObject() : value) as Value,
      ...packets.position,
    });
  };
  const searching = packets.search(source, { rewrites: false, readPacket, take });
  try {
    while (!(await searching.next()).done) yield* found.splice(0);
  } catch (error) {
    yield* found;
    throw error;
  } finally {
    await searching.return();
  }
  if (packets.counts.bad > 0) packets.conclude();
}
