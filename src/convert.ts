export { detect } from "./convert/detect.js";
export { convert } from "./embedded/convert.js";
export { extract } from "./embedded/extract.js";
export { migrate } from "./embedded/migrate.js";

export type { Extracted, ExtractOptions } from "./embedded/extract.js";
export type { MigrateOptions } from "./embedded/migrate.js";
export type { DetectOptions } from "./convert/detect.js";
export type { ConvertOptions } from "./convert/options.js";
export type { InputFormat, OutputFormat } from "./formats/table.js";
