import type { Dialect } from "../dialect.js";
import { JsonScanner } from "../scanners/json.js";

/** JSON and NDJSON. */
export const JSON_DIALECT: Dialect = {
  title: "JSON",
  option: "json",
  shape: "json",
  createScanner: () => new JsonScanner(),
};
