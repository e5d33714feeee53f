import type { Dialect } from "../dialect.js";
import { MarkupScanner } from "../scanners/markup.js";

/** HTML and XML. */
export const MARKUP: Dialect = {
  title: "HTML or XML",
  option: "html",
  shape: "markup",
  createScanner: () => new MarkupScanner(),
};
