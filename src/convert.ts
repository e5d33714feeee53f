export { convert } from "./convert/convert.js";
export { detect } from "./convert/detect.js";

export type { DetectOptions } from "./convert/detect.js";
export type { ConvertOptions } from "./convert/options.js";
export type { InputFormat, OutputFormat } from "./formats/table.js";
