import { builder, create } from "xmlbuilder2";
import { invalidArgument } from "../base/arguments.js";
import { WddxError } from "../base/errors.js";
import { createXmlParser } from "../base/xml-parser.js";
import type { StringifyOptions } from "../write/options.js";
import { stringify } from "../write/stringify.js";
import { NODE_TYPES, ORIGINAL_ATTRIBUTES, unwrap, type DomBuilder, type DomNode } from "./nodes.js";

/** An xmlbuilder2 builder, as its `create` function returns it. */
export type XmlBuilder = ReturnType<typeof create>;

/** The options of `toDocument` and `appendPacket`. */
export type DomOptions = Omit<StringifyOptions, "header" | "declaration">;

/** An `&` that xmlbuilder2 would take for the start of a reference, and not escape. */
const LIKE_REFERENCE = /&(?=[A-Za-z]+;|#\d+;)/;
const AFTER_LIKE_REFERENCE = /(?<=&)(?=[A-Za-z]+;|#\d+;)/;

/** Serializes a value as an xmlbuilder2 document whose root element is the packet. */
export function toDocument(value: unknown, options?: DomOptions): XmlBuilder {
  const document = create();
  appendPacket(document, value, options);
  return document;
}

/**
 * Serializes a value, and appends the packet to `parent`. It returns the packet's element: a
 * builder if `parent` is a builder, otherwise a DOM node. If the value cannot be serialized,
 * `parent` is not changed.
 */
export function appendPacket(parent: XmlBuilder, value: unknown, options?: DomOptions): XmlBuilder;
export function appendPacket(parent: DomNode, value: unknown, options?: DomOptions): DomNode;
export function appendPacket(
  parent: DomNode | DomBuilder,
  value: unknown,
  options?: DomOptions,
): DomNode | DomBuilder {
  const node = unwrap("The parent", parent);
  const isFull = node.nodeType === NODE_TYPES.document && (node as Document).documentElement;
  if (isFull || node.nodeType === NODE_TYPES.text) {
    throw invalidArgument("The parent", "an element or an empty document", node.nodeName);
  }
  const document = node.ownerDocument ?? (node as Document);
  const element = build(stringify(value, { ...options, header: false }), document);
  node.appendChild(element);
  return "node" in parent ? builder(element as never) : element;
}

function build(packet: string, document: Document): Element {
  const isXmlbuilder = Object.getPrototypeOf(document) === Object.getPrototypeOf(create().node);
  const open: Element[] = [];
  let closed: Element | undefined;
  const addText = (text: string) => {
    const parent = open.at(-1);
    // The parser of xmlbuilder2 drops text that is all white space, but not a CDATA section.
    const isBlank = parent?.localName === "string" && /^[ \t\n]+$/.test(text);
    if (isBlank && isXmlbuilder) parent.appendChild(document.createCDATASection(text));
    // An `&` that ends its text node is always escaped.
    else
      for (const part of text.split(AFTER_LIKE_REFERENCE))
        parent?.appendChild(document.createTextNode(part));
  };
  const parser = createXmlParser({
    open(name, attributes) {
      const element = document.createElementNS(null, name);
      for (const [key, text] of Object.entries(attributes)) {
        const needsEscaping = isXmlbuilder && LIKE_REFERENCE.test(text);
        if (needsEscaping) ORIGINAL_ATTRIBUTES.set(element, attributes);
        element.setAttributeNS(null, key, needsEscaping ? text.replaceAll("&", "&amp;") : text);
      }
      open.push(element);
    },
    close() {
      closed = open.pop();
      if (closed !== undefined) open.at(-1)?.appendChild(closed);
    },
    text: addText,
    cdata: addText,
    comment: () => undefined,
    instruction: () => undefined,
    fault(message) {
      throw new WddxError("MALFORMED_XML", `The packet cannot be made into nodes: ${message}`);
    },
  });
  parser.write(packet);
  return closed as Element;
}
