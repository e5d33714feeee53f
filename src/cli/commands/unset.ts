import { resolveInputOptions } from "../../convert/options.js";
import { forEachInput, type Command } from "../command.js";
import { deliver } from "../destination.js";
import { UsageError } from "../flags.js";
import { inPlaceOf } from "../links.js";
import { asUsage, EDITING_FLAGS, optionsOf } from "../options.js";
import { readFile } from "../read-file.js";

/** `wddx unset` */
export const unset: Command = {
  summary: "Remove one value from a packet, and keep every other byte",
  usage: "FILE PATH",
  details: `Removes a member of a struct, an item of an array, or a row or a column of a recordset, in the
file itself. It is an error if there is none at the path.`,
  flags: ["output", ...EDITING_FLAGS],
  editsInPlace: true,
  examples: [
    "wddx unset neo-datasource.xml '[0].oldDb'",
    "wddx unset app.wddx 'hosts[1]' -o new.wddx",
  ],
  async run(call) {
    const [file, written, surplus] = call.operands;
    if (file === undefined || written === undefined || surplus !== undefined)
      throw new UsageError("unset needs a FILE and a PATH.");
    const options = optionsOf(call);
    const { path, read } = asUsage(() => resolveInputOptions({ ...options, path: written }));
    const { unsetInFile } = await import("../../edit/edit-file.js");
    await forEachInput([file], call, () =>
      deliver(file, call.flags.output ?? inPlaceOf(file), call, async () =>
        unsetInFile(await readFile(file, call, read.maxBytes), path, options),
      ),
    );
  },
};
