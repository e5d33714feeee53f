import { encodeUtf8 } from "#platform";
import { concatBytes, LONE_SURROGATE, percentDecoded } from "../base/bytes.js";
import { WddxError } from "../base/errors.js";
import { plural, quote } from "../base/printable.js";
import type { ProblemReporter } from "../base/warnings.js";
import { readBase64 } from "../scalars/base64.js";
import { readDatetime } from "../scalars/datetime.js";
import { readNumber } from "../scalars/number.js";
import type { TimeZone } from "../scalars/time-zone.js";
import type { Model, Table } from "../values/model.js";
import type { Tag } from "./tag.js";

/** A model that a packet can be read into. */
export interface ReadModel<Value = unknown> extends Model<Value> {
  recordset(table: Table<Value>): Value;
  /** Whether the model keeps the original text of numbers. */
  readonly keepsSpellings?: boolean;
  /** Whether an empty number is 0 without any guess. */
  readonly hasEmptyZero?: boolean;
  /** Whether an invalid date is read as its text. */
  readonly keepsInvalidDates?: boolean;
}

const BOOLEANS = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);

/**
 * Returns the value of a scalar element. `bytesBefore` is the part of a binary that is already
 * decoded.
 */
export function readScalar<Value>(
  tag: Tag,
  text: string,
  model: ReadModel<Value>,
  zone: TimeZone,
  reporter: ProblemReporter,
  bytesBefore?: readonly Uint8Array[],
): Value {
  const { typeName } = tag;
  switch (tag.element) {
    case "string":
      // Shibboleth writes bytes that may not be text as a percent-encoded string.
      if (tag.violations !== undefined && tag.attribute("unsafe") === "1")
        return model.binary(percentDecoded(encodeUtf8(text)), typeName);
      return model.string(text, typeName);
    case "number": {
      if (model.hasEmptyZero && text.trim() === "") {
        reporter.violation("NONSTANDARD_NUMBER", "The number has no digits, so it is read as 0.");
        return model.number(0, undefined, typeName);
      }
      const { value, spelling } = readNumber(text, reporter);
      return model.number(value, spelling, typeName);
    }
    case "boolean":
      return model.boolean(readBoolean(tag.value, text, reporter), typeName);
    case "dateTime":
      try {
        return model.datetime(readDatetime(text, zone, reporter), typeName);
      } catch (error) {
        const isInvalid = error instanceof WddxError && error.code === "INVALID_DATETIME";
        if (isInvalid && model.keepsInvalidDates) return model.string(text);
        throw error;
      }
    case "binary":
      return model.binary(readBinary(tag, text, reporter, bytesBefore), typeName);
    default:
      if (text !== "") expectEmpty(tag, text, reporter);
      return model.null(typeName);
  }
}

/** Gives the character that a `<char>` stands for. */
export function readChar(tag: Tag, reporter: ProblemReporter): string {
  const digits = tag.attribute("code") ?? "";
  const code = /^[0-9a-f]{1,6}$/i.test(digits) ? parseInt(digits, 16) : NaN;
  if (!(code <= 0x10ffff)) {
    const reason = `${quote(digits)} is not the code of a character. Write it in hexadecimal, as in <char code='0A'/>.`;
    throw reporter.error("INVALID_STRUCTURE", reason);
  }
  if (code === 0 || code > 0x1f || digits.length !== 2) {
    const reason = `The DTD has <char> for the codes 01 to 1F, not for ${quote(digits)}.`;
    reporter.violation("NONSTANDARD_STRUCTURE", reason);
  }
  return String.fromCodePoint(code);
}

/** Reports a lone surrogate in text that was assembled from references or `<char>` elements. */
export function checkSurrogates(text: string, reporter: ProblemReporter): void {
  if (!LONE_SURROGATE.test(text)) return;
  reporter.guess("INVALID_ENCODING", "The text has half of a surrogate pair.", "keep that half");
}

/** Refuses text in an element that holds none. */
export function expectEmpty(tag: Tag, text: string, reporter: ProblemReporter): void {
  if (text.trim() !== "") {
    const reason = `${tag.label} cannot hold the text ${quote(text.trim())}. Put it in a <string>.`;
    throw reporter.error("INVALID_STRUCTURE", reason);
  }
  reporter.violation("NONSTANDARD_STRUCTURE", `${tag.label} must be empty, even of white space.`);
}

function readBoolean(
  attribute: string | undefined,
  text: string,
  reporter: ProblemReporter,
): boolean {
  if (text === "" && (attribute === "true" || attribute === "false")) return attribute === "true";
  const spellings = [attribute, text.trim() || undefined].filter((given) => given !== undefined);
  const [value, other = value] = spellings.map(
    (given) => BOOLEANS.get(given.trim().toLowerCase()) ?? null,
  );
  if (typeof value !== "boolean" || value !== other) {
    const reason = `${quote(spellings.join(" "))} is not a boolean. Write <boolean value='true'/> or <boolean value='false'/>.`;
    throw reporter.error("INVALID_BOOLEAN", reason);
  }
  reporter.violation(
    "NONSTANDARD_BOOLEAN",
    `The standard form of this boolean is <boolean value='${value}'/>.`,
  );
  return value;
}

function readBinary(
  tag: Tag,
  text: string,
  reporter: ProblemReporter,
  before: readonly Uint8Array[] | undefined,
): Uint8Array {
  const encoding = tag.attribute("encoding") ?? "base64";
  if (encoding.toLowerCase() !== "base64") {
    const reason = `The binary encoding ${quote(encoding)} is unknown. Use base64.`;
    throw reporter.error("INVALID_BINARY", reason);
  }
  const last = readBase64(text, reporter);
  const bytes = before === undefined ? last : concatBytes([...before, last]);
  if (tag.count !== -1 && tag.count !== bytes.length) {
    const reason = `The binary has length=${quote(tag.attribute("length") ?? "")} but holds ${plural(bytes.length, "byte")}.`;
    reporter.violation("NONSTANDARD_BINARY", reason);
  }
  return bytes;
}
