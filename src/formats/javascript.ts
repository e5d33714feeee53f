import { createScriptSink } from "../write/javascript.js";
import { blocksOf } from "./blocks.js";
import { EVERY_STRUCT, type Capacity, type Feature } from "./features.js";
import type { Format, Loaded, OutputOptions } from "./format.js";

/** An assignment in JavaScript. */
export const JAVASCRIPT = {
  title: "JavaScript",
  extensions: [".js"],
  output: {
    ownOptions: ["name", "style"],
    capacity({ style }): Capacity {
      const holds: Feature[] = [
        "number",
        "boolean",
        "date",
        "binary",
        "milliseconds",
        ...EVERY_STRUCT,
      ];
      if (style === "literal") return { holds, standsIn: ["offset", "recordset"] };
      return { holds: [...holds, "recordset", "emptyRecordset"], standsIn: ["offset"] };
    },
    load: () => Promise.resolve({ write }),
  },
} satisfies Format;

function write({ value }: Loaded, { name = "data", style, maxDepth }: OutputOptions): Uint8Array[] {
  const sink = createScriptSink(name, style, false);
  return blocksOf(sink, () => {
    sink.writeScript(value, { maxDepth });
    sink.write("\n");
  });
}
