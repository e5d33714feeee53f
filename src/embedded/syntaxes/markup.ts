import type { FileSyntax } from "./syntax.js";
import { MarkupScanner } from "../scan/markup.js";

/** HTML and XML. */
export const MARKUP: FileSyntax = {
  title: "HTML or XML",
  option: "html",
  shape: "markup",
  createScanner: () => new MarkupScanner(),
};
