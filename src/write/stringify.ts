import { resolveWriteOptions, type StringifyOptions, type WriteSettings } from "./options.js";
import { Output } from "./output.js";
import { PacketSink } from "./packet-sink.js";
import { Walk } from "./walk.js";

/**
 * Serializes a value as a WDDX packet. The value may contain data objects at any depth.
 *
 * @throws WddxError if WDDX cannot represent a value. The error has that value's path.
 */
export function stringify(value: unknown, options?: StringifyOptions): string {
  return writePacket(value, new PacketSink(resolveWriteOptions(options), true)).take();
}

/** Serializes a value as a packet in UTF-8 bytes, without creating a string first. */
export function stringifyBytes(value: unknown, options?: StringifyOptions): Uint8Array {
  return writePacket(value, new PacketSink(resolveWriteOptions(options))).takeBytes();
}

/** Writes a packet into a sink, and returns the sink so that more can be appended. */
export function writePacket(value: unknown, sink: PacketSink): Output {
  sink.openPacket();
  new Walk(sink, sink.settings).run(value);
  sink.closePacket();
  return sink;
}

/** Escapes text for an XML attribute. */
export function escapeName(text: string, { dialect }: WriteSettings): string {
  const output = new Output(true);
  output.writeEscaped(text, dialect.escapes().name);
  return output.take();
}

/** Writes just the element of a value, with no packet around it. */
export function stringifyElement(value: unknown, settings: WriteSettings): string {
  const sink = new PacketSink(settings, true);
  new Walk(sink, settings).run(value);
  return sink.take();
}

/** Wraps a serialized element, which may be empty, in a packet. */
export function wrapElement(element: string, settings: WriteSettings): string {
  const sink = new PacketSink(settings, true);
  sink.openPacket();
  sink.write(element);
  sink.closePacket();
  return sink.take();
}
