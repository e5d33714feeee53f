import { invalidArgument } from "../base/arguments.js";
import { resolveMaxBytes } from "../base/limits.js";
import { flagOf, optionNames } from "../base/option-names.js";
import { resolveReadOptions, type ParseOptions } from "../read/options.js";
import type { SchemaOption } from "../read/standard-schema.js";
import { expectSignal, type AbortOptions } from "../stream/source.js";
import { FORM_TYPES, mediaTypeOf } from "./media-type.js";

/** The options of `readWddx` and `wddxBody`. Here `maxBytes` is 16 MiB by default. */
export interface ReadWddxOptions extends ParseOptions, AbortOptions, SchemaOption {
  /** The field that holds the packet when the body is a form, URL-encoded or multipart. */
  field?: string | undefined;
  /** The only media types to take, such as `"text/xml"`. A `*` stands for any characters. */
  type?: string | readonly string[] | undefined;
  /** Gives data objects, as `deserialize` does, which keep every digit and each date's offset. */
  dataObjects?: boolean | undefined;
}

/** The options of `readWddx`, checked and with their defaults. */
export interface BodySettings extends ParseOptions, AbortOptions, SchemaOption {
  readonly maxBytes: number;
  readonly field: string | undefined;
  readonly dataObjects: boolean;
  /** Whether the `type` option takes a Content-Type. Without that option, there is no such test. */
  readonly takes: ((contentType: string | undefined) => boolean) | undefined;
}

const DEFAULT_MAX_BYTES = 16 * 1024 * 1024;
const TYPE_PATTERN = /^[\w.+*-]+\/[\w.+*-]+$/;
const checkNames = optionNames("field type dataObjects");

/** Checks the options of `readWddx` and `wddxBody`. */
export function resolveBodyOptions(options: ReadWddxOptions | undefined): BodySettings {
  const dataObjects = flagOf("dataObjects", options?.dataObjects);
  resolveReadOptions(options, !dataObjects);
  checkNames(options);
  const { field, type, signal, maxBytes } = options ?? {};
  expectSignal(signal);
  if (field !== undefined && (typeof field !== "string" || field === ""))
    throw invalidArgument("field", "the name of a form field", field);
  return {
    ...options,
    maxBytes: resolveMaxBytes(maxBytes ?? DEFAULT_MAX_BYTES),
    field,
    dataObjects,
    takes: type === undefined ? undefined : typeTest(type, field !== undefined),
  };
}

function typeTest(type: string | readonly string[], wantsForms: boolean): BodySettings["takes"] {
  const patterns = [type].flat().map(patternOf);
  if (patterns.length === 0) throw invalidArgument("type", "at least one media type", type);
  const matches = (name: string) => patterns.some((pattern) => pattern.test(name));
  // A field would be of no use if no form were taken.
  const implied = wantsForms && !FORM_TYPES.some(matches) ? FORM_TYPES : [];
  return (contentType) => {
    // HTTP lets a recipient assume this of a body without a type.
    const name = mediaTypeOf(contentType) || "application/octet-stream";
    return matches(name) || implied.includes(name);
  };
}

function patternOf(type: unknown): RegExp {
  if (typeof type !== "string" || !TYPE_PATTERN.test(type))
    throw invalidArgument("type", 'a media type such as "text/xml", or an array of them', type);
  return new RegExp(`^${type.replace(/[.+]/g, "\\$&").replace(/\*+/g, "[^/]*")}$`, "i");
}
