export { escapeKey, escapeValue, unescapeKey } from "./formats/sofu/escaping.js";
export { detectFormat, parse, parseDocument } from "./formats/sofu/parse.js";
export { commentsOf, importComments, toData, toDocument } from "./formats/sofu/plain.js";
export { stringify } from "./formats/sofu/stringify.js";
export { SofuList, SofuMap, SofuReference, SofuUndefined, SofuValue } from "./formats/sofu/tree.js";

export type { SofuByteOrder } from "./formats/sofu/binary.js";
export type { SofuFormat } from "./formats/sofu/detect.js";
export type { SofuParseOptions } from "./formats/sofu/parse.js";
export type { SofuComment, SofuData, ToDocumentOptions } from "./formats/sofu/plain.js";
export type { SofuStringifyOptions } from "./formats/sofu/stringify.js";
export type { SofuNode } from "./formats/sofu/tree.js";
