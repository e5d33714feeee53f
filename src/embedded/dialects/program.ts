import type { Dialect } from "../dialect.js";
import { TextScanner } from "../scanners/text.js";

/** Source code. Its packets are found, but every language quotes differently, so none is rewritten. */
export const PROGRAM: Dialect = {
  title: "a program",
  shape: "program",
  header: /^(?:<\?php|#!)/,
  createScanner: ({ payload }) => new TextScanner(payload, "program"),
};
