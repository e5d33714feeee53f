import { printable } from "../../base/printable.js";
import { load } from "../../convert/load.js";
import { resolveInputOptions } from "../../convert/options.js";
import { forEachInput, inputsOf, type Command } from "../command.js";
import { asUsage, optionsOf, READING_FLAGS } from "../options.js";
import { print } from "../output.js";
import { readFile } from "../read-file.js";

const DEFAULT_WIDTH = 100;
const BATCH_LENGTH = 16 * 1024;

/** `wddx view` */
export const view: Command = {
  summary: "Show a value as a tree with types, and recordsets as tables",
  usage: "[FILE...]",
  details:
    "Uses colour on a terminal, unless NO_COLOR is set. Control characters are shown escaped.",
  flags: ["from", "path", "nested", "full", "key-case", ...READING_FLAGS],
  examples: ["wddx view neo-datasource.xml", "wddx view orders.wddx --path orders --full"],
  async run(call) {
    const { flags } = call;
    const files = inputsOf(call);
    const settings = asUsage(() => resolveInputOptions(optionsOf(call)));
    const { isTTY, columns } = process.stdout;
    const hasColour = isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
    const width = flags.full ? Infinity : columns || DEFAULT_WIDTH;
    const { TreeView } = await import("../tree-view.js");
    await forEachInput(files, call, async (file) => {
      const bytes = await readFile(file, call, settings.read.maxBytes);
      const {
        value,
        comment,
        mayShare = false,
      } = await load(bytes, { ...settings, fileName: file });
      const title = files.length > 1 ? `==> ${printable(file)} <==\n` : "";
      let batch = title + (comment ? `# ${printable(comment)}\n` : "");
      call.messages.clearProgress();
      for (const line of new TreeView({ hasColour, width }).lines(value, mayShare)) {
        batch += `${line}\n`;
        if (batch.length < BATCH_LENGTH) continue;
        await print(batch);
        batch = "";
      }
      await print(batch);
    });
  },
};
