import type { Dialect } from "../dialect.js";
import { TextScanner } from "../scanners/text.js";

/** The values of queries and forms, even where a packet's `<` is not encoded. */
export const URL_DIALECT: Dialect = {
  title: "a query or a form",
  option: "url",
  shape: "text",
  mustBeNamed: true,
  createScanner: ({ payload }) => new TextScanner(payload, "url"),
};
