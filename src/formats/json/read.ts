import { printParseErrorCode, visit } from "jsonc-parser";
import { WddxError, withDetails, type WddxErrorCode, type WddxPlace } from "../../base/errors.js";
import { tooDeep } from "../../base/limits.js";
import type { WddxPath } from "../../base/path.js";
import { quote } from "../../base/printable.js";
import { SourceText, type TextPosition } from "../../base/source-text.js";
import { createWarning } from "../../base/warnings.js";
import type { Reason } from "../../base/wording.js";
import { WddxArray, WddxStruct, type WddxNode } from "../../objects/node.js";
import { WddxBoolean, WddxNull, WddxNumber, WddxString } from "../../objects/scalars.js";
import { withPoint } from "../../scalars/number.js";
import { decodeText } from "../../read/decode-text.js";
import type { ReadSettings } from "../../read/options.js";
import type { Loaded } from "../format.js";

/** Reads a JSON file. */
export function readJsonFile(input: string | Uint8Array, settings: ReadSettings): Loaded {
  return { value: readJson(decodeText(input, settings), settings) };
}

/** Reads NDJSON as an array. Blank lines are passed over. */
export function readJsonLines(input: string | Uint8Array, settings: ReadSettings): Loaded {
  const text = decodeText(input, settings);
  const source = new SourceText(text);
  const items: WddxNode[] = [];
  for (const { 0: line, index: start } of text.matchAll(/[^\r\n]+/g)) {
    if (line.trim() === "") continue;
    const locate = (offset: number) => source.locate(start + offset, start + line.length);
    items.push(readValue(line, settings, [items.length], locate));
  }
  return { value: WddxArray.around(items) };
}

/** Reads JSON as data objects. `JSON.parse` would round long numbers and reorder integer keys. */
export function readJson(text: string, settings: ReadSettings): WddxNode {
  const source = new SourceText(text);
  return readValue(text, settings, [], (offset) => source.locate(offset));
}

function readValue(
  text: string,
  { maxDepth, foldKey, onWarning }: ReadSettings,
  path: WddxPath,
  locate: (offset: number) => TextPosition,
): WddxNode {
  const top = new WddxArray();
  const stack: { node: WddxArray | WddxStruct; key: string | number | undefined }[] = [];
  const place = (offset: number): WddxPlace => ({
    path: [...path, ...stack.flatMap(({ key }) => key ?? [])],
    ...locate(offset),
  });
  const fail = (code: WddxErrorCode, reason: Reason, offset: number) => {
    throw new WddxError(code, reason, place(offset));
  };
  const put = (node: WddxNode) => {
    const parent = stack.at(-1) ?? { node: top, key: 0 };
    if (parent.node.type === "struct") parent.node.set(String(parent.key), node);
    else parent.key = parent.node.push(node);
  };
  const open = (node: WddxArray | WddxStruct, offset: number) => {
    if (stack.length >= maxDepth) fail("LIMIT_EXCEEDED", tooDeep(maxDepth), offset);
    stack.push({ node, key: node.type === "array" ? 0 : undefined });
  };
  const close = () => {
    const closed = stack.pop();
    if (closed !== undefined) put(closed.node);
  };
  const numberAt = (offset: number, length: number) => {
    try {
      return new WddxNumber(withPoint(text.slice(offset, offset + length)));
    } catch (error) {
      throw error instanceof WddxError ? withDetails(error, place(offset)) : error;
    }
  };

  const visitor: Parameters<typeof visit>[1] = {
    onObjectBegin: (offset) => {
      open(new WddxStruct(), offset);
    },
    onArrayBegin: (offset) => {
      open(new WddxArray(), offset);
    },
    onObjectEnd: close,
    onArrayEnd: close,
    onObjectProperty(written, offset) {
      const key = foldKey?.(written) ?? written;
      const parent = stack.at(-1);
      if (parent?.node.type !== "struct") return;
      parent.key = key;
      if (!parent.node.has(key)) return;
      onWarning?.(
        createWarning(
          "DUPLICATE_KEY",
          `The key ${quote(key)} is repeated; the last value counts.`,
          place(offset),
        ),
      );
    },
    onLiteralValue(value: unknown, offset, length) {
      if (typeof value === "string") put(new WddxString(value));
      else if (typeof value === "boolean") put(new WddxBoolean(value));
      else put(value === null ? new WddxNull() : numberAt(offset, length));
    },
    onError(code, offset) {
      const problem = printParseErrorCode(code)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase();
      if (offset >= text.length)
        fail("TRUNCATED", "The JSON is cut short. Get a complete copy.", offset);
      fail("INVALID_SYNTAX", `The JSON is malformed: ${problem}. Correct it here.`, offset);
    },
  };
  try {
    visit(text, visitor, { disallowComments: true });
  } catch (error) {
    // This parser recurses, so a raised maxDepth can be more than the stack holds.
    throw error instanceof RangeError
      ? new WddxError("LIMIT_EXCEEDED", "The JSON nests too deep to be read. Flatten it.")
      : error;
  }
  return top.get(0) ?? new WddxNull();
}
