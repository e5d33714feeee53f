import { forEachInput, type Command } from "../command.js";
import { deliver } from "../destination.js";
import { UsageError } from "../flags.js";
import { inPlaceOf } from "../links.js";
import { EDITING_FLAGS, optionsOf, pathOf, settingsOf } from "../options.js";
import { readFile } from "../read-file.js";

/** `wddx unset` */
export const unset: Command = {
  summary: "Remove values from a packet, and keep every other byte",
  usage: "FILE PATH...",
  details: `The command removes a struct's field, an array's item, or a recordset's row or column. It changes
FILE in place unless you pass -o.

All paths are looked up in the original file, so '[0]' '[1]' removes the first two items. If one
path does not exist, the file stays unchanged.`,
  flags: ["nested", "output", ...EDITING_FLAGS],
  flagHelp: {
    nested: { help: "Let a PATH continue into a packet that is stored inside a string" },
  },
  examples: [
    "wddx unset neo-datasource.xml '[0].oldDb'",
    "wddx unset app.wddx 'hosts[1]' 'hosts[2]' -o new.wddx",
  ],
  async run(call) {
    const [file, ...written] = call.operands;
    if (file === undefined || written.length === 0)
      throw new UsageError("unset needs a FILE and a PATH.");
    const options = optionsOf(call);
    const { read } = settingsOf(call);
    const paths = written.map(pathOf);
    const { unsetInFile } = await import("../../edit/edit-file.js");
    await forEachInput([file], call, () =>
      deliver(file, call.flags.output ?? inPlaceOf(file), call, async () =>
        unsetInFile(await readFile(file, call, read.maxBytes), paths, options),
      ),
    );
  },
};
