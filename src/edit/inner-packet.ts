import { WddxError } from "../base/errors.js";
import type { WddxPath } from "../base/path.js";
import { option, reasonOf, wording } from "../base/wording.js";
import { insideString, looksLikePacket } from "../inspect/nested.js";
import type { ReadSettings } from "../read/options.js";
import { outline, type ElementSpan } from "../text/outline.js";
import type { Splice } from "../text/splice.js";
import { findTarget } from "../text/target.js";
import type { WriteSettings } from "../write/options.js";
import { StringElement } from "./string-element.js";

/**
 * The packet that a path ends in. It is the file's own packet, or one nested in strings to any
 * depth.
 */
export interface PacketOnPath {
  readonly text: string;
  readonly root: ElementSpan;
  /** The steps of the path that are inside this packet. */
  readonly path: WddxPath;
  /** The steps that lead to this packet. */
  readonly base: WddxPath;
  /** The string elements that contain this packet, innermost first. */
  readonly strings: readonly StringElement[];
}

/** The options for following a path into packets inside strings. */
export interface NestingOptions {
  /** Whether the path may lead into a packet inside a string. */
  readonly nested: boolean;
  /** Whether a path that ends at such a string means the value of its packet. */
  readonly entersLast: boolean;
}

/** Follows a path to the packet in which it ends. */
export function packetOnPath(
  text: string,
  path: WddxPath,
  settings: ReadSettings,
  { nested, entersLast }: NestingOptions,
): PacketOnPath {
  let packet: PacketOnPath = {
    text,
    root: outline(text, path, settings),
    path,
    base: [],
    strings: [],
  };
  for (let found, level = 0; (found = stringOnPath(packet)) !== undefined;) {
    const rest = packet.path.slice(found.steps);
    if (rest.length === 0 && !(nested && entersLast)) break;
    const string = new StringElement(packet.text, found.span, settings);
    if (!looksLikePacket(string.value)) break;
    const base = path.slice(0, path.length - rest.length);
    if (!nested) {
      const reason = wording`The value is a string that holds a packet. To continue the path inside that packet, pass ${option("nested")}.`;
      throw new WddxError("INVALID_ARGUMENT", reason, { path: base });
    }
    const strings = [string, ...packet.strings];
    level += found.depth;
    try {
      const read = (inner: ReadSettings) => outline(string.value, rest, inner);
      const root = insideString(settings, level++, () => base, read);
      packet = { text: string.value, root, path: rest, base, strings };
    } catch (error) {
      if (!(error instanceof WddxError) || error.code === "LIMIT_EXCEEDED") throw error;
      // As in parsing, an invalid packet counts as an ordinary string, which can be replaced as a
      // whole.
      if (rest.length === 0) break;
      const reason = wording`The packet in this string is bad, so it cannot be edited. ${reasonOf(error)}`;
      throw new WddxError(error.code, reason, { path: error.path });
    }
  }
  return packet;
}

/** Converts a splice of the inner packet's text to the equivalent splice of the file's text. */
export function inFile({ strings }: PacketOnPath, splice: Splice, settings: WriteSettings): Splice {
  return strings.reduce((inner, string) => string.outerSplice(inner, settings), splice);
}

/** The string that a path leads to or through, with the number of steps and containers to it. */
function stringOnPath({
  root,
  path,
}: PacketOnPath): { span: ElementSpan; steps: number; depth: number } | undefined {
  for (let steps = path.length; steps >= 0; steps--) {
    try {
      const { old, depth } = findTarget(root, path.slice(0, steps));
      return old?.tag.element === "string" ? { span: old, steps, depth } : undefined;
    } catch (error) {
      // The path cannot be followed this far. If no string is the cause, the edit reports it.
      if (!(error instanceof WddxError)) throw error;
    }
  }
  return undefined;
}
