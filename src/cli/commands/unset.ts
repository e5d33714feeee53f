import { resolveInputOptions } from "../../convert/options.js";
import { forEachInput, type Command } from "../command.js";
import { deliver } from "../destination.js";
import { UsageError } from "../flags.js";
import { inPlaceOf } from "../links.js";
import { asUsage, EDITING_FLAGS, optionsOf, pathOf } from "../options.js";
import { readFile } from "../read-file.js";

/** `wddx unset` */
export const unset: Command = {
  summary: "Remove values from a packet, and keep every other byte",
  usage: "FILE PATH...",
  details: `Removes a member of a struct, an item of an array, or a row or a column of a recordset, in the
file itself. Every path means a place in the file as it was. If one of them leads nowhere,
nothing is removed.`,
  flags: ["nested", "output", ...EDITING_FLAGS],
  editsInPlace: true,
  examples: [
    "wddx unset neo-datasource.xml '[0].oldDb'",
    "wddx unset app.wddx 'hosts[1]' 'hosts[2]' -o new.wddx",
  ],
  async run(call) {
    const [file, ...written] = call.operands;
    if (file === undefined || written.length === 0)
      throw new UsageError("unset needs a FILE and a PATH.");
    const options = optionsOf(call);
    const { read } = asUsage(() => resolveInputOptions(options));
    const paths = written.map(pathOf);
    const { unsetInFile } = await import("../../edit/edit-file.js");
    await forEachInput([file], call, () =>
      deliver(file, call.flags.output ?? inPlaceOf(file), call, async () =>
        unsetInFile(await readFile(file, call, read.maxBytes), paths, options),
      ),
    );
  },
};
