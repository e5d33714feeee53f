import { printValue } from "../../convert/inspect.js";
import { forEachInput, type Command } from "../command.js";
import { deliver } from "../destination.js";
import { UsageError } from "../flags.js";
import { READING_FLAGS, settingsOf } from "../options.js";
import { readFile } from "../read-file.js";

/** `wddx get` */
export const get: Command = {
  summary: "Print the value at a path",
  usage: "FILE PATH",
  details: `The command prints a scalar as plain text, and an array, a struct or a recordset as JSON.

A PATH looks like orders[3].price or [0]["a.b"], and . is the top-level value. Indexes count
from 0. In a recordset, the row comes before the column. To list the paths in a file, run
wddx view FILE --flat.`,
  flags: ["from", "nested", "json", "indent", "recordset", "dates", "key-case", ...READING_FLAGS],
  examples: ["wddx get neo-mail.xml server", "wddx get orders.wddx 'orders[0].total'"],
  async run(call) {
    const [file, written, surplus] = call.operands;
    if (file === undefined || written === undefined || surplus !== undefined)
      throw new UsageError("get needs a FILE and a PATH.");
    const settings = settingsOf(call, { fileName: file, path: written });
    await forEachInput([file], call, async () => {
      const bytes = await readFile(file, call, settings.read.maxBytes);
      await deliver(file, undefined, call, () => printValue(bytes, settings, call.flags.json));
    });
  },
};
