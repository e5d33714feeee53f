import { WddxError } from "../base/errors.js";
import { quote } from "../base/printable.js";
import type { WddxValue } from "../objects/value.js";
import { Builder } from "../read/builder.js";
import { PLAIN_MODELS } from "../read/models.js";
import { resolveReadOptions, type ParseOptions } from "../read/options.js";
import { Report } from "../read/report.js";
import { revive } from "../read/revive.js";
import { Tag } from "../read/tag.js";
import {
  NODE_TYPES,
  traverse,
  ORIGINAL_ATTRIBUTES,
  unwrap,
  type DomBuilder,
  type DomNode,
} from "./nodes.js";

/** The namespaces in which browsers put the report of a parse that failed. */
const BROWSER_ERRORS = /^http:\/\/www\.(?:w3\.org\/1999\/xhtml|mozilla\.org\/newlayout)/;

/**
 * Converts a `<wddxPacket>` element to plain values. You can also pass a document or an element
 * that contains exactly one packet. Errors have a path, but no line or column.
 */
export function fromElement<Value = WddxValue>(
  element: DomNode | DomBuilder,
  options?: Omit<ParseOptions, "encoding" | "maxBytes">,
): Value {
  const settings = resolveReadOptions(options);
  // There are no offsets here, and the DOM is in memory already.
  const report = new Report(settings, undefined);
  const builder = new Builder(PLAIN_MODELS[settings.recordset], settings, report);
  let position = 0;
  for (const { node, isLeaving } of traverse(findPacket(unwrap("The element", element)))) {
    const { nodeType } = node;
    position++;
    if (nodeType === NODE_TYPES.element) {
      if (isLeaving) builder.close(position, position);
      else builder.open(tagOf(node as Element), position, position);
    } else if (!isLeaving && (nodeType === NODE_TYPES.text || nodeType === NODE_TYPES.cdata)) {
      builder.text((node as Text).data, position, position);
    } else if (nodeType === NODE_TYPES.entityReference) {
      const reason = `The entity ${quote(node.nodeName)} is not expanded. Write its text instead.`;
      throw report.error("MALFORMED_XML", reason);
    }
  }
  return revive(builder.data ?? null, settings) as Value;
}

function findPacket(root: Node): Node {
  refuseFailedParse(root.ownerDocument ?? root);
  if (isNamed(root, "wddxpacket")) return root;
  const packets = [];
  for (const { node, isLeaving } of traverse(root)) {
    if (!isLeaving && isNamed(node, "wddxpacket")) packets.push(node);
  }
  const [packet, another] = packets;
  if (packet !== undefined && another === undefined) return packet;
  const reason = `${quote(root.nodeName)} holds ${packets.length} packets. Pass one <wddxPacket> element.`;
  throw new WddxError(packet === undefined ? "NOT_WDDX" : "INVALID_ARGUMENT", reason);
}

/**
 * Throws if a browser failed to parse the document. `DOMParser` does not throw, but inserts a
 * `<parsererror>`.
 */
function refuseFailedParse(document: Node): void {
  const { documentElement } = document as Partial<Document>;
  const first = documentElement?.firstElementChild;
  const report = [documentElement, first].find((node) => node && isNamed(node, "parsererror"));
  if (!BROWSER_ERRORS.test(report?.namespaceURI ?? "")) return;
  const reason = "The document is not well-formed XML. Pass its text to parse, to learn where.";
  throw new WddxError("MALFORMED_XML", reason);
}

function isNamed(node: Node, name: string): boolean {
  return node.nodeType === NODE_TYPES.element && (node as Element).localName.toLowerCase() === name;
}

function tagOf(element: Element): Tag {
  const known = ORIGINAL_ATTRIBUTES.get(element);
  const attributes = Array.from(element.attributes)
    .filter(({ name }) => !/^xmlns(?::|$)/.test(name))
    .flatMap(({ name, value }) => [name, known?.[name] ?? value]);
  return new Tag(element.localName, attributes);
}
