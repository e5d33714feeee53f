import { CSV, TSV } from "./csv/format.js";
import type { Format } from "./format.js";
import { JAVASCRIPT } from "./javascript.js";
import { JSON_FORMAT, NDJSON } from "./json/format.js";
import { PHP_SERIALIZE, PHP_SESSION } from "./php-serialize/format.js";
import { SOFU_BINARY, SOFU_ML, SOFU_TEXT } from "./sofu/format.js";
import { WDDX } from "./wddx.js";

/**
 * Every format, by its name in `from` and `to`. If detection scores two formats equally, the first
 * wins.
 */
const TABLE = {
  wddx: WDDX,
  json: JSON_FORMAT,
  ndjson: NDJSON,
  csv: CSV,
  tsv: TSV,
  js: JAVASCRIPT,
  "php-serialize": PHP_SERIALIZE,
  "php-session": PHP_SESSION,
  sofu: SOFU_TEXT,
  "sofu-binary": SOFU_BINARY,
  "sofu-ml": SOFU_ML,
} satisfies Record<string, Format>;

type NameWith<Side> = {
  [Name in keyof typeof TABLE]: Side extends keyof (typeof TABLE)[Name] ? Name : never;
}[keyof typeof TABLE];

/** The name of a format that can be read, for the `from` option. */
export type InputFormat = NameWith<"input">;

/** The name of a format that can be written, for the `to` option. */
export type OutputFormat = NameWith<"output">;

/** The formats, by name. */
export const FORMATS: Readonly<Record<OutputFormat, Format & Required<Pick<Format, "output">>>> &
  Readonly<Record<InputFormat, Required<Pick<Format, "input">>>> = TABLE;

const NAMES = Object.keys(TABLE) as (keyof typeof TABLE)[];

/** The values of `from`. */
export const INPUT_FORMATS = NAMES.filter((name) => FORMATS[name].input) as [
  InputFormat,
  ...InputFormat[],
];

/** The values of `to`. */
export const OUTPUT_FORMATS = NAMES.filter((name) => FORMATS[name].output) as [
  OutputFormat,
  ...OutputFormat[],
];

/** The format that a file's extension implies. */
export function formatOfFile(fileName: string): keyof typeof TABLE | undefined {
  const folded = fileName.toLowerCase();
  return NAMES.find((name) => FORMATS[name].extensions.some((ending) => folded.endsWith(ending)));
}
