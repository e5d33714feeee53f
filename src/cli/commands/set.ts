import { under, WddxError } from "../../base/errors.js";
import { formatPath } from "../../base/path.js";
import { quote } from "../../base/printable.js";
import { createWarning, NO_GUESSING, type Findings } from "../../base/warnings.js";
import { WddxDatetime, WddxNumber } from "../../objects/scalars.js";
import type { ReadSettings } from "../../read/options.js";
import { readBase64 } from "../../scalars/base64.js";
import { findTarget, planEdit, type Target } from "../../text/edit.js";
import type { Span } from "../../text/outline.js";
import { forEachInput, type Command } from "../command.js";
import { UsageError, type Flags } from "../flags.js";
import { parsePath } from "../input/select.js";
import { writeOptionsOf } from "../options.js";
import { deliver } from "../output/destination.js";
import { asRecordset } from "../output/rows.js";
import { EDITING_FLAGS, readPacketFile } from "../packet-file.js";

/** A stray digit that is harmless in a packet would here be typed text, lost. */
const EXACT_BASE64: Findings = {
  ...NO_GUESSING,
  depart(_, reason) {
    throw new WddxError("INVALID_BINARY", `${reason} Give the bytes in padded base64.`);
  },
};

/** `wddx set` */
export const set: Command = {
  summary: "Change one value in a packet, and keep every other byte",
  usage: "FILE PATH VALUE",
  details: `Replaces a value, or adds a member to a struct, in the file itself. The value keeps the old
one's type: a date is ISO text, a binary is base64, and a container is JSON. Put -- before a
VALUE that starts with a dash.`,
  flags: ["type", "output", "dialect", ...EDITING_FLAGS],
  examples: [
    "wddx set neo-mail.xml port 587",
    "wddx set neo-mail.xml useTLS true --type boolean",
    `wddx set app.wddx hosts '["a", "b"]' --type json -o new.wddx`,
  ],
  async run(call) {
    const { flags } = call;
    const [file, written, given, surplus] = call.operands;
    if (
      file === undefined ||
      written === undefined ||
      given === undefined ||
      surplus !== undefined
    ) {
      throw new UsageError("set needs a FILE, a PATH and a VALUE.");
    }
    const path = parsePath(written);
    await forEachInput([file], call, async () => {
      const { text, root, settings, spliced } = await readPacketFile(file, call);
      const target = findTarget(root, path);
      const value = await valueOf(given, flags.type, target, settings).catch((error: unknown) => {
        throw under(path, error);
      });
      if (flags.type === undefined && hasMoreThanJson(target.old)) {
        const reason =
          "The old value had dates, binaries, recordsets or types inside, which JSON lacks. Set its parts one by one to keep those.";
        call.messages.onWarning(createWarning("VALUE_CHANGED", reason, { path }));
      }
      const splice = planEdit(text, target, path, value, writeOptionsOf(flags));
      await deliver([spliced([splice])], flags.output ?? file, call);
      // A mistyped key would otherwise look like success.
      const isAdded = target.old === undefined && target.container.tag.role === "container";
      if (isAdded && process.stderr.isTTY && !flags.quiet)
        call.messages.print(`Added ${formatPath(path)}, which was not there.`);
    });
  },
};

function hasMoreThanJson(old: Span | undefined): boolean {
  const inside = new Set(old?.children);
  for (const { tag, children } of inside) {
    if (tag.typeName !== undefined || /^(?:dateTime|binary|recordset|component)$/.test(tag.element))
      return true;
    for (const child of children) inside.add(child);
  }
  return false;
}

async function valueOf(
  text: string,
  chosen: Flags["type"],
  { old, container }: Target,
  settings: ReadSettings,
): Promise<unknown> {
  // A null says nothing about the type that belongs in its place, but its column may.
  const column = container.tag.element === "field" ? container.children : [];
  const model =
    old?.tag.element === "null" && text !== "null"
      ? column.find(({ tag }) => tag.element !== "null")
      : old;
  const oldType = model?.tag.element;
  const type = chosen ?? oldType?.toLowerCase().replace("component", "struct") ?? "string";
  try {
    return await readAs(type, text, settings);
  } catch (error) {
    if (!(error instanceof WddxError)) throw error;
    const hint = chosen === undefined ? ` The old value's type is ${type}; --type changes it.` : "";
    throw new WddxError(error.code, error.reason + hint);
  }
}

async function readAs(type: string, text: string, settings: ReadSettings): Promise<unknown> {
  if (type === "string") return text;
  if (type === "number") return new WddxNumber(text);
  if (type === "datetime") return new WddxDatetime(text);
  if (type === "binary") return readBase64(text, EXACT_BASE64);
  if (type === "null") {
    if (text === "null" || text === "") return null;
    throw new WddxError("INVALID_ARGUMENT", `${quote(text)} is not null. Write null.`);
  }
  if (type === "boolean") {
    if (/^(?:true|false)$/i.test(text)) return text.toLowerCase() === "true";
    throw new WddxError("INVALID_BOOLEAN", `${quote(text)} is not a boolean. Write true or false.`);
  }
  const node = (await import("../input/json.js")).readJson(text, settings);
  if (type === "recordset") return asRecordset(node);
  if (type === "json" || type === node.type) return node;
  throw new WddxError(
    "INVALID_ARGUMENT",
    `${quote(text)} is not the JSON of a value of the same type.`,
  );
}
