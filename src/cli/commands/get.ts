import { forEachInput, type Command } from "../command.js";
import { UsageError } from "../flags.js";
import { load, optionsOf } from "../input/load.js";
import { readFile } from "../input/read-file.js";
import { parsePath, select } from "../input/select.js";
import { READING_FLAGS } from "../options.js";
import { deliver } from "../output/destination.js";
import { toBareText, toJson } from "../output/json.js";
import { checkExpansion } from "../output/losses.js";
import { jsonStyleOf } from "../output/render.js";

/** `wddx get` */
export const get: Command = {
  summary: "Print the value at a path",
  usage: "FILE PATH",
  details: `A single value is printed bare, and anything else as JSON. A path looks like
orders[3].price or [0]["a.b"], and counts from 0. In a recordset, the row comes before the column.`,
  flags: ["from", "json", "indent", "recordset", "key-case", ...READING_FLAGS],
  examples: ["wddx get neo-mail.xml server", "wddx get orders.wddx 'orders[0].total'"],
  async run(call) {
    const [file, written, surplus] = call.operands;
    if (file === undefined || written === undefined || surplus !== undefined)
      throw new UsageError("get needs a FILE and a PATH.");
    const path = parsePath(written);
    await forEachInput([file], call, async () => {
      const loaded = await load(await readFile(file, call), optionsOf(call), call.flags.from);
      const value = select(loaded.value, path);
      checkExpansion({ ...loaded, value }, call);
      const write = call.flags.json ? toJson : toBareText;
      await deliver([`${write(value, jsonStyleOf(call))}\n`], undefined, call);
    });
  },
};
