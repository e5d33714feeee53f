export { convert } from "./convert/convert.js";
export { detect } from "./convert/detect.js";
export { extract } from "./convert/extract.js";
export { migrate } from "./convert/migrate.js";

export type { Extracted, ExtractOptions } from "./convert/extract.js";
export type { MigrateOptions } from "./convert/migrate.js";
export type { DetectOptions } from "./convert/detect.js";
export type { ConvertOptions } from "./convert/options.js";
export type { InputFormat, OutputFormat } from "./formats/table.js";
