import { resolveWriteOptions, type StringifyOptions, type WriteSettings } from "./options.js";
import { PacketSink } from "./packet-sink.js";
import { Walk } from "./walk.js";

/**
 * Writes a value as a packet. Data objects may stand anywhere in it.
 *
 * @throws WddxError with the path of a value that WDDX cannot hold.
 */
export function stringify(value: unknown, options?: StringifyOptions): string {
  const settings = resolveWriteOptions(options);
  const sink = new PacketSink(settings);
  sink.openPacket();
  new Walk(sink, settings).run(value);
  sink.closePacket();
  return sink.take();
}

/** Writes just the element of a value, with no packet around it. */
export function stringifyElement(value: unknown, settings: WriteSettings): string {
  const sink = new PacketSink(settings);
  new Walk(sink, settings).run(value);
  return sink.take();
}

/** Puts a packet around an element that is already written, or around nothing. */
export function wrapElement(element: string, settings: WriteSettings): string {
  const sink = new PacketSink(settings);
  sink.openPacket();
  sink.write(element);
  sink.closePacket();
  return sink.take();
}
