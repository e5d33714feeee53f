import { WddxError } from "../base/errors.js";
import { relayTo } from "../base/listeners.js";
import type { WddxWarning } from "../base/warnings.js";
import type { ListWriter } from "../formats/format.js";
import { PacketModel } from "../formats/packet-model.js";
import { FORMATS } from "../formats/table.js";
import { readPacket } from "../formats/wddx.js";
import { isWddx } from "../read/parse.js";
import { ItemReader } from "../stream/read-items.js";
import { chunksOf, type WddxSource } from "../stream/source.js";
import { SAMPLE_LENGTH } from "./detect.js";
import { LossCheck, Losses } from "./losses.js";
import { withNested } from "../inspect/nested.js";
import type { ConvertSettings } from "./options.js";
import { collect, RewindableInput } from "./source.js";

const SNIFFED_LENGTH = 4096;
const MOST_PENDING_WARNINGS = 1000;

/**
 * Writes the array at the path while it is being parsed. If the input is not a packet, or has no
 * array there, it writes and reports nothing, and returns the whole input instead.
 */
export async function* streamItems(
  source: WddxSource,
  settings: ConvertSettings,
): AsyncGenerator<Uint8Array, string | Uint8Array | undefined> {
  const { maxBytes } = settings.read;
  const input = new RewindableInput(chunksOf(source, undefined), maxBytes + SAMPLE_LENGTH);
  try {
    const isPacket = settings.from === "wddx" || isWddx(await input.head(SNIFFED_LENGTH, isWddx));
    if (isPacket && (yield* writeItems(input, settings))) return undefined;
    return await collect(input.fromStart(), maxBytes);
  } finally {
    await input.close();
  }
}

async function* writeItems(
  input: RewindableInput,
  settings: ConvertSettings,
): AsyncGenerator<Uint8Array, boolean> {
  const { path, read, to, output } = settings;
  // Buffer warnings until the array is found, because the input may be parsed again and repeat
  // them.
  let pending: WddxWarning[] | undefined = [];
  const onWarning = relayTo(read.onWarning, (warning) => {
    if (pending === undefined) read.onWarning?.(warning);
    else if (pending.length < MOST_PENDING_WARNINGS) pending.push(warning);
  });
  const losses = new Losses(onWarning, path);
  const check = new LossCheck(settings, losses.report);
  const reading = losses.watching({ ...read, onWarning }, path);
  const model = new PacketModel(FORMATS[to].output);
  const reader = new ItemReader(model, reading, path);
  reader.onFound = ({ typeName }) => {
    input.stopBuffering();
    for (const warning of pending ?? []) read.onWarning?.(warning);
    pending = undefined;
    if (typeName !== undefined) check.reportFeature("typeName");
  };
  const lines = (await FORMATS[to].output.load()).startList?.(output, losses.report) as ListWriter;
  let index = 0;
  try {
    for await (const items of reader.batches(input.fromStart())) {
      for (const item of items) {
        const place = (losses.path = [...path, index++]);
        const value = settings.nested
          ? withNested({ value: item }, reading, readPacket, place).value
          : item;
        check.check({ value, mayHave: settings.nested ? undefined : model.mayHave });
        lines.add(value);
      }
      yield lines.take();
    }
  } catch (error) {
    const isNoArray = error instanceof WddxError && error.code === "INVALID_STRUCTURE";
    if (isNoArray && input.canRewind) return false;
    throw error;
  }
  losses.path = [];
  if (reader.comment && path.length === 0) check.reportFeature("comment");
  return true;
}
