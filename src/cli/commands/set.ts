import { formatPath } from "../../base/path.js";
import { resolveInputOptions } from "../../convert/options.js";
import { forEachInput, type Command } from "../command.js";
import { deliver } from "../destination.js";
import { UsageError } from "../flags.js";
import { inPlaceOf } from "../links.js";
import { asUsage, EDITING_FLAGS, optionsOf } from "../options.js";
import { readFile } from "../read-file.js";

/** `wddx set` */
export const set: Command = {
  summary: "Change one value in a packet, and keep every other byte",
  usage: "FILE PATH VALUE",
  details: `Replaces a value, or adds a member to a struct, in the file itself. The value keeps the old
one's type: a date is ISO text, a binary is base64, and a container is JSON. Put -- before a
VALUE that starts with a dash.`,
  flags: ["type", "output", "dialect", ...EDITING_FLAGS],
  editsInPlace: true,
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
    const options = { ...optionsOf(call), type: flags.type };
    const { path, read } = asUsage(() => resolveInputOptions({ ...options, path: written }));
    const { setInFile } = await import("../../edit/edit-file.js");
    await forEachInput([file], call, async () => {
      let note: string | undefined;
      await deliver(file, flags.output ?? inPlaceOf(file), call, async () => {
        const bytes = await readFile(file, call, read.maxBytes);
        const { blocks, isAdded } = await setInFile(bytes, path, given, options);
        // A mistyped key would otherwise look like success.
        if (isAdded) note = `Added ${formatPath(path)}, which was not there.`;
        return blocks;
      });
      if (note !== undefined && process.stderr.isTTY && !flags.quiet) call.messages.print(note);
    });
  },
};
