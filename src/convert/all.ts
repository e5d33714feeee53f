import { WddxError, withDetails, type WddxPlace } from "../base/errors.js";
import { relayTo } from "../base/listeners.js";
import { SourceText } from "../base/source-text.js";
import { warningFrom, type WarningListener } from "../base/warnings.js";
import { LOSSES } from "../formats/features.js";
import { readPacket } from "../formats/wddx.js";
import { decodeText } from "../read/decode-text.js";
import type { WddxSource } from "../stream/source.js";
import { findPacketSpans } from "../text/find-packets.js";
import { narrowed } from "./load.js";
import { Losses } from "./losses.js";
import type { ConvertSettings } from "./options.js";
import { render } from "./render.js";
import { collect } from "./source.js";

/** Converts every packet in a log, as an array. */
export async function* convertAll(
  source: WddxSource,
  settings: ConvertSettings,
): AsyncGenerator<Uint8Array, void> {
  const { read, path } = settings;
  const text = decodeText(await collect(source, read.maxBytes), read);
  const lines = new SourceText(text);
  const losses = new Losses(read.onWarning);
  const values = [];
  let failure: WddxError | undefined;
  const fail = (error: WddxError) => {
    if (settings.onBadPacket) return settings.onBadPacket(error);
    read.onWarning?.(warningFrom(error, "SKIPPED"));
    failure ??= error;
  };
  const onCut: WarningListener = (warning) =>
    fail(new WddxError("TRUNCATED", warning.reason, warning));
  for (const { start, end } of findPacketSpans(text, { onWarning: onCut })) {
    const inFile = ({ offset = 0 }: WddxPlace) => lines.locate(start + offset, end);
    const onWarning = relayTo(read.onWarning, (warning) =>
      read.onWarning?.(warningFrom(warning, warning.code, inFile(warning))),
    );
    try {
      const { value, comment } = narrowed(
        readPacket(text.slice(start, end), { ...read, onWarning }),
        path,
      );
      if (comment && path.length === 0) losses.tell("VALUE_CHANGED", LOSSES.comment());
      values.push(value ?? null);
    } catch (error) {
      if (!(error instanceof WddxError)) throw error;
      fail(withDetails(error, inFile(error)));
    }
  }
  if (values.length === 0 && !/<\/wddxPacket/i.test(text))
    throw failure ?? new WddxError("NOT_WDDX", "The input has no complete packet.");
  yield await render({ value: values }, { ...settings, path: [] }, losses.tell);
  if (failure) throw failure;
}
