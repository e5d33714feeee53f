import type { FileSyntax } from "./syntax.js";
import { TextScanner } from "../scan/text.js";

/** Source code. Its packets are found, but every language quotes differently, so none is rewritten. */
export const PROGRAM: FileSyntax = {
  title: "a program",
  shape: "program",
  header: /^(?:<\?php|#!)/,
  createScanner: ({ payload }) => new TextScanner(payload, "program"),
};
