import { createWarning } from "../../base/warnings.js";
import { WddxPacket } from "../../objects/packet.js";
import { toJavascript } from "../../write/javascript.js";
import { stringify } from "../../write/stringify.js";
import type { Call } from "../command.js";
import type { OutputFormat } from "../formats.js";
import type { Loaded } from "../input/load.js";
import { indentOf, writeOptionsOf } from "../options.js";
import { toCsv } from "./csv.js";
import { toJson, type JsonStyle } from "./json.js";
import { linesOf } from "./rows.js";

/** How a call wants its JSON. */
export function jsonStyleOf({ flags, messages }: Call): JsonStyle {
  return {
    indent: indentOf(flags) ?? "  ",
    recordset: flags.recordset,
    onWarning: messages.onWarning,
  };
}

/** Writes values as lines of NDJSON. */
export function toLines(values: readonly unknown[], call: Call): string {
  const style = { ...jsonStyleOf(call), indent: "" };
  return values.map((value) => `${toJson(value, style)}\n`).join("");
}

/** Writes a whole input in another format. */
export async function render(
  loaded: Loaded,
  to: OutputFormat,
  call: Call,
): Promise<string | Uint8Array> {
  const { value } = loaded;
  const { flags } = call;
  // Reading has applied the limit, and --all or --as-recordset may have added a level since.
  const options = {
    ...writeOptionsOf(flags),
    comment: flags.comment ?? (flags.all ? undefined : loaded.comment),
    maxDepth: Infinity,
  };
  switch (to) {
    case "json":
      return `${toJson(value, jsonStyleOf(call))}\n`;
    case "ndjson":
      return toLines(linesOf(value), call);
    case "csv":
      return toCsv(value);
    case "wddx":
      return `${value === undefined ? new WddxPacket().asPacket(options) : stringify(value, options)}\n`;
    case "js":
      return `${toJavascript(value, flags.name ?? "data", { ...options, style: flags.style })}\n`;
    case "php-serialize":
      return (await import("../../formats/php-serialize/stringify.js")).stringify(value, options);
    default:
      return renderSofu(loaded, to, call);
  }
}

async function renderSofu(
  { value, document }: Loaded,
  to: "sofu" | "sofu-binary" | "sofu-ml",
  { flags, messages: { onWarning } }: Call,
): Promise<Uint8Array> {
  const sofu = await import("../../sofu.js");
  const isWhole = flags.path === undefined && !flags["as-recordset"];
  const root =
    (isWhole ? document : undefined) ?? sofu.toDocument(value, { onWarning, maxDepth: Infinity });
  if (!root.isMap) {
    const reason = "The root of a Sofu file is a map, so the value is put under the key Value.";
    onWarning(createWarning("VALUE_CHANGED", reason, { path: [] }));
  }
  const format = ({ sofu: "text", "sofu-binary": "binary", "sofu-ml": "ml" } as const)[to];
  return sofu.stringify(root, {
    format,
    encoding: "utf-8",
    indent: indentOf(flags),
    maxDepth: Infinity,
  });
}
