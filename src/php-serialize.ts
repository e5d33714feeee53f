export { PhpEnum, PhpOpaque } from "./formats/php-serialize/kept.js";
export { parse } from "./formats/php-serialize/parse.js";
export { stringify } from "./formats/php-serialize/stringify.js";

export type { PhpParseOptions, PhpValue } from "./formats/php-serialize/parse.js";
