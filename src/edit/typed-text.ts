import { WddxError } from "../base/errors.js";
import { quote } from "../base/printable.js";
import { NO_GUESSING, type ProblemReporter } from "../base/warnings.js";
import { option, reasonOf, wording } from "../base/wording.js";
import { jsonStyleOf, toJson } from "../formats/json/write.js";
import { asRecordset } from "../formats/rows.js";
import { SCALAR_TYPES } from "../objects/convert-scalar.js";
import { WddxStruct } from "../objects/node.js";
import { WddxDatetime, WddxNumber } from "../objects/scalars.js";
import { deserialize } from "../read/deserialize.js";
import type { ReadSettings } from "../read/options.js";
import { readBase64 } from "../scalars/base64.js";
import type { Target } from "../text/target.js";
import { resolveWriteOptions } from "../write/options.js";
import { wrapElement } from "../write/stringify.js";

/** The types that the text of a new value can be read as. */
export const VALUE_TYPES = [...SCALAR_TYPES, "json"] as const;

/** One of `VALUE_TYPES`. */
export type ValueType = (typeof VALUE_TYPES)[number];

/**
 * Rejects malformed base64. A packet may have a stray digit, but in typed input it would be
 * silently lost.
 */
const EXACT_BASE64: ProblemReporter = {
  ...NO_GUESSING,
  violation(_, reason) {
    throw new WddxError("INVALID_BINARY", `${reason} Give the bytes in padded base64.`);
  },
};

/**
 * Merges a struct from JSON into the component that it replaces. That keeps the component's name,
 * scopes and hidden members, which JSON lacks. A member whose JSON has not changed is left alone.
 */
export function intoComponent(
  element: string,
  given: unknown,
  { maxBytes, maxDepth, recover }: ReadSettings,
): { value: unknown; keepsAll: boolean } {
  if (!(given instanceof WddxStruct)) return { value: given, keepsAll: false };
  const style = jsonStyleOf({}, () => undefined);
  const packet = wrapElement(element, resolveWriteOptions(undefined));
  const component = deserialize(packet, { maxBytes, maxDepth, recover }) as WddxStruct;
  let keepsAll = true;
  for (const key of component.keys()) if (!given.has(key)) component.delete(key);
  for (const [key, member] of given) {
    const old = component.get(key);
    if (old !== undefined && toJson(old, style) === toJson(member, style)) continue;
    keepsAll &&= old === undefined || /^(?:string|number|boolean|null)$/.test(old.type);
    component.set(key, member);
  }
  return { value: component, keepsAll };
}

/**
 * Parses text as the chosen type. Without one, it uses the type of the value that is being
 * replaced.
 */
export async function readTypedText(
  text: string,
  chosen: ValueType | undefined,
  { old, container }: Target,
  settings: ReadSettings,
  isSecret = false,
): Promise<unknown> {
  // A null has no type to keep, so the type of its column is used, if it is in one.
  const isBlank = old?.tag.element === "null" && text !== "null";
  const column = container.tag.element === "field" ? container.firstValue : undefined;
  const oldType = (isBlank ? column : old?.tag)?.element;
  const type = chosen ?? oldType?.toLowerCase().replace("component", "struct") ?? "string";
  try {
    return await readAs(type, text, settings);
  } catch (error) {
    if (!(error instanceof WddxError)) throw error;
    const hint =
      chosen === undefined
        ? wording` The old value's type is ${type}. To store another type, pass ${option("type")}.`
        : "";
    const problem = isSecret
      ? wording`The text from ${option("valueFile")} is not valid for the type ${type}.`
      : reasonOf(error);
    throw new WddxError(error.code, wording`${problem}${hint}`);
  }
}

async function readAs(type: string, text: string, settings: ReadSettings): Promise<unknown> {
  if (type === "string") return text;
  if (type === "number") return new WddxNumber(text);
  if (type === "datetime") return new WddxDatetime(text);
  if (type === "binary") return readBase64(text, EXACT_BASE64);
  if (type === "null") {
    if (text === "null" || text === "") return null;
    throw new WddxError(
      "INVALID_ARGUMENT",
      `${quote(text)} is not null. Give the word null as the value.`,
    );
  }
  if (type === "boolean") {
    if (/^(?:true|false)$/i.test(text)) return text.toLowerCase() === "true";
    throw new WddxError("INVALID_BOOLEAN", `${quote(text)} is not a boolean. Write true or false.`);
  }
  const node = (await import("../formats/json/read.js")).readJson(text, settings);
  if (type === "recordset") return asRecordset(node);
  if (type === "json" || type === node.type) return node;
  throw new WddxError(
    "INVALID_ARGUMENT",
    `${quote(text)} is not the JSON of ${type === "array" ? "an array. Give a JSON array" : "a struct. Give a JSON object"}.`,
  );
}
