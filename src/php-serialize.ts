export { PhpEnum, PhpOpaque } from "./formats/php-serialize/kept.js";
export { parse, parseSession } from "./formats/php-serialize/parse.js";
export { stringify, stringifySession } from "./formats/php-serialize/stringify.js";

export type { PhpParseOptions } from "./formats/php-serialize/options.js";
export type { PhpValue } from "./formats/php-serialize/parse.js";
