import { createScriptSink } from "../write/javascript.js";
import { blocksOf } from "./blocks.js";
import { EVERY_STRUCT, type Capabilities, type Feature } from "./features.js";
import type { Format, ParsedInput, OutputOptions } from "./format.js";

/** An assignment in JavaScript. */
export const JAVASCRIPT = {
  title: "JavaScript",
  extensions: [".js"],
  output: {
    ownOptions: ["name", "style"],
    capabilities({ style }): Capabilities {
      const supports: Feature[] = [
        "number",
        "boolean",
        "date",
        "binary",
        "milliseconds",
        ...EVERY_STRUCT,
      ];
      if (style === "literal") return { supports, substitutes: ["offset", "recordset"] };
      return { supports: [...supports, "recordset", "emptyRecordset"], substitutes: ["offset"] };
    },
    load: () => Promise.resolve({ write }),
  },
} satisfies Format;

function write({ value }: ParsedInput, options: OutputOptions): Uint8Array[] {
  const sink = createScriptSink(options.name ?? "data", options, false);
  return blocksOf(sink, () => {
    sink.writeScript(value);
    sink.write("\n");
  });
}
