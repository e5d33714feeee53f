import { resolveWriteOptions, type StringifyOptions, type WriteSettings } from "./options.js";
import { Output } from "./output.js";
import { PacketSink } from "./packet-sink.js";
import { Walk } from "./walk.js";

/**
 * Writes a value as a packet. Data objects may stand anywhere in it.
 *
 * @throws WddxError with the path of a value that WDDX cannot hold.
 */
export function stringify(value: unknown, options?: StringifyOptions): string {
  return writePacket(value, new PacketSink(resolveWriteOptions(options), true)).take();
}

/** Writes a value as a packet in UTF-8, without a string in between. */
export function stringifyBytes(value: unknown, options?: StringifyOptions): Uint8Array {
  return writePacket(value, new PacketSink(resolveWriteOptions(options))).takeBytes();
}

/** Writes a packet into an output that can take more. */
export function writePacket(value: unknown, sink: PacketSink): Output {
  sink.openPacket();
  new Walk(sink, sink.settings).run(value);
  sink.closePacket();
  return sink;
}

/** Text as it stands in an attribute. */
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

/** Puts a packet around an element that is already written, or around nothing. */
export function wrapElement(element: string, settings: WriteSettings): string {
  const sink = new PacketSink(settings, true);
  sink.openPacket();
  sink.write(element);
  sink.closePacket();
  return sink.take();
}
