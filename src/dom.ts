export { fromElement } from "./dom/from-element.js";
export { appendPacket, toDocument } from "./dom/to-document.js";

export type { DomBuilder, DomNode } from "./dom/nodes.js";
export type { DomOptions, XmlBuilder } from "./dom/to-document.js";
