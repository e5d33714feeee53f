import { resolveWriteOptions, type StringifyOptions } from "../write/options.js";
import { stringify, wrapElement } from "../write/stringify.js";
import type { WddxNode } from "./node.js";

/** A whole packet: its value, and the comment in its header. */
export class WddxPacket {
  constructor(
    /** The value; `undefined` if the packet is empty. */
    public data?: WddxNode | undefined,
    /** The comment in the header. */
    public comment?: string | undefined,
  ) {}

  /** Serializes the packet. It keeps its comment, unless `options` has another. */
  asPacket(options?: StringifyOptions): string {
    const withComment = { ...options, comment: options?.comment ?? this.comment };
    if (this.data !== undefined) return stringify(this.data, withComment);
    const settings = resolveWriteOptions(withComment);
    // The DTD requires a value, so write null, which is what an empty packet is parsed as.
    return settings.strict ? stringify(null, withComment) : wrapElement("", settings);
  }
}
