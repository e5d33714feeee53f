import { nodeFrom, type WddxNode } from "../objects/node.js";
import type { WddxValue } from "../objects/value.js";
import { DATA_OBJECTS } from "../read/deserialize.js";
import { PLAIN_MODELS } from "../read/models.js";
import {
  resolveReadOptions,
  type ParseOptions,
  type ReadOptions,
  type ReadSettings,
} from "../read/options.js";
import { revive } from "../read/revive.js";
import type { ReadModel } from "../read/scalar-element.js";
import { validate, type SchemaOption } from "../read/standard-schema.js";
import { ChunkReader } from "./chunk-reader.js";
import { chunksOf, orRelease, type AbortOptions, type WddxSource } from "./source.js";

/** Parses a packet from a stream into plain values. The result is the same as from `parse`. */
export async function parseStream<Value = WddxValue>(
  source: WddxSource,
  options?: ParseOptions & AbortOptions & SchemaOption<Value>,
): Promise<Value> {
  const settings = orRelease(source, () => resolveReadOptions(options, true));
  const data = await readAll(source, PLAIN_MODELS[settings.recordset], settings, options?.signal);
  return (await validate(revive(data ?? null, settings), settings.schema)) as Value;
}

/**
 * Parses a packet from a stream into data objects. The result is the same as from `deserialize`.
 */
export async function deserializeStream(
  source: WddxSource,
  options?: ReadOptions & AbortOptions,
): Promise<WddxNode> {
  const settings = orRelease(source, () => resolveReadOptions(options));
  return nodeFrom((await readAll(source, DATA_OBJECTS, settings, options?.signal)) ?? null);
}

async function readAll<Value>(
  source: WddxSource,
  model: ReadModel<Value>,
  settings: ReadSettings,
  signal: AbortSignal | undefined,
): Promise<Value | undefined> {
  const reader = new ChunkReader(model, settings);
  for await (const chunk of chunksOf(source, signal)) reader.write(chunk);
  reader.end();
  return reader.builder.data;
}
