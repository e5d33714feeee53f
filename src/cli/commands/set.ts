import { isUtf8 } from "node:buffer";
import { concatBytes } from "../../base/bytes.js";
import { formatPath } from "../../base/path.js";
import type { WddxWarning } from "../../index.js";
import { forEachInput, type Call, type Command } from "../command.js";
import { deliver } from "../destination.js";
import { UsageError } from "../flags.js";
import { inPlaceOf } from "../links.js";
import { EDITING_FLAGS, optionsOf, pathOf, settingsOf } from "../options.js";
import { readFile } from "../read-file.js";

/** `wddx set` */
export const set: Command = {
  summary: "Change values in a packet, and keep every other byte",
  usage: "FILE PATH VALUE [PATH VALUE]...",
  details: `The command replaces the value at each PATH, or adds a field to a struct. It changes FILE in place
unless you pass -o. If one change fails, the file stays unchanged.

The new value keeps the old value's type unless you pass --type. Give a date as ISO 8601 text,
binary data as base64, and an array, a struct or a recordset as JSON. Put -- before a VALUE that
starts with a dash. To list the paths in a file, run wddx view FILE --flat.`,
  flags: ["type", "existing", "value-file", "nested", "output", "dialect", ...EDITING_FLAGS],
  flagHelp: {
    nested: { help: "Let a PATH continue into a packet that is stored inside a string" },
  },
  examples: [
    "wddx set neo-mail.xml port 587",
    "wddx set neo-mail.xml server smtp.example.com useTLS true --existing",
    "wddx set app.wddx password --value-file secret.txt",
    `wddx set app.wddx hosts '["a", "b"]' --type json -o new.wddx`,
  ],
  async run(call) {
    const { flags, messages } = call;
    const [file = "", ...pairs] = call.operands;
    const valueFile = flags["value-file"];
    if (valueFile !== undefined && pairs.length !== 1)
      throw new UsageError("With --value-file, set needs a FILE and one PATH, and no VALUE.");
    if (valueFile === undefined && (pairs.length === 0 || pairs.length % 2 === 1))
      throw new UsageError(
        "set needs a FILE, a PATH and a VALUE. Each further PATH needs its VALUE.",
      );
    if (valueFile === "-" && file === "-")
      throw new UsageError(
        "The FILE and the value cannot both come from standard input. Name a file for one of them.",
      );
    const options = optionsOf(call);
    const { maxBytes } = settingsOf(call, { to: "wddx" }).read;
    const paths = pairs.filter((_, index) => index % 2 === 0).map(pathOf);
    const values = pairs.filter((_, index) => index % 2 === 1);
    if (valueFile !== undefined) {
      await forEachInput([valueFile], call, async () => {
        values.push(await readValue(valueFile, call, maxBytes));
      });
      if (messages.errors > 0) return;
    }
    // Each change reads the file again, but the faults of the file are reported once.
    const onLaterWarning = (warning: WddxWarning) => {
      if (warning.code === "VALUE_CHANGED") messages.onWarning(warning);
    };
    const { setInFile } = await import("../../edit/edit-file.js");
    await forEachInput([file], call, async () => {
      const notes: string[] = [];
      await deliver(file, flags.output ?? inPlaceOf(file), call, async () => {
        let blocks = [await readFile(file, call, maxBytes)];
        for (const [index, path] of paths.entries()) {
          const bytes = index === 0 ? (blocks[0] as Uint8Array) : concatBytes(blocks);
          const result = await setInFile(bytes, path, values[index] as string, {
            ...options,
            type: flags.type,
            existing: flags.existing,
            isSecret: valueFile !== undefined,
            onWarning: index === 0 ? messages.onWarning : onLaterWarning,
          });
          blocks = result.blocks;
          const name = formatPath(path) || "The value";
          // A mistyped key would otherwise look like success.
          if (result.isAdded) notes.push(`Added ${name}, which was not there.${result.suggestion}`);
          if (result.isJsonAsString)
            notes.push(
              `${name} is now a string. To store its JSON as a struct or an array, pass --type json.`,
            );
        }
        return blocks;
      });
      if (!flags.quiet) for (const note of notes) messages.print(note);
    });
  },
};

/** The text of a file, without the line end that editors and `echo` add. */
async function readValue(file: string, call: Call, maxBytes: number): Promise<string> {
  const bytes = await readFile(file, call, maxBytes);
  if (!isUtf8(bytes))
    throw new Error(
      "The value is not UTF-8. Convert the file with iconv. For binary data, give base64 and pass --type binary.",
    );
  return new TextDecoder().decode(bytes).replace(/\r?\n$/, "");
}
