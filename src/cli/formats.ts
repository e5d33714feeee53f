import { extname } from "node:path";

/** What the command reads. All three forms of Sofu are told apart by their content. */
export const INPUT_FORMATS = ["wddx", "json", "php-serialize", "sofu"] as const;

/** What the command writes, with the extensions that imply it. The first is used for new files. */
export const OUTPUT_EXTENSIONS = {
  json: [".json"],
  wddx: [".wddx", ".xml"],
  js: [".js"],
  ndjson: [".ndjson", ".jsonl"],
  csv: [".csv"],
  "php-serialize": [".ser"],
  sofu: [".sofu"],
  "sofu-binary": [".bsofu"],
  "sofu-ml": [".sofuml"],
} as const;

/** A value of `--from`. */
export type InputFormat = (typeof INPUT_FORMATS)[number];

/** A value of `--to`. */
export type OutputFormat = keyof typeof OUTPUT_EXTENSIONS;

/** The values of `--to`. */
export const OUTPUT_FORMATS = Object.keys(OUTPUT_EXTENSIONS) as OutputFormat[];

/** The format that a file's extension implies. */
export function formatOfFile(file: string): OutputFormat | undefined {
  const extension = extname(file).toLowerCase();
  return OUTPUT_FORMATS.find((format) =>
    OUTPUT_EXTENSIONS[format].some((known) => known === extension),
  );
}
