import type { FileSyntax } from "./syntax.js";
import { TextScanner } from "../scan/text.js";

/** The values of queries and forms, even where a packet's `<` is not encoded. */
export const URL_QUERY: FileSyntax = {
  title: "a query or a form",
  option: "url",
  shape: "text",
  mustBeNamed: true,
  createScanner: ({ payload }) => new TextScanner(payload, "url"),
};
