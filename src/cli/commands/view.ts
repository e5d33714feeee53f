import { printable } from "../../base/printable.js";
import { forEachInput, inputsOf, type Command } from "../command.js";
import { load, optionsOf } from "../input/load.js";
import { readFile } from "../input/read-file.js";
import { parsePath, select } from "../input/select.js";
import { READING_FLAGS } from "../options.js";
import { print } from "../output/destination.js";

const DEFAULT_WIDTH = 100;

/** `wddx view` */
export const view: Command = {
  summary: "Show a value as a tree with types, and recordsets as tables",
  usage: "[FILE...]",
  details:
    "Uses colour on a terminal, unless NO_COLOR is set. Control characters are shown escaped.",
  flags: ["from", "path", "full", "key-case", ...READING_FLAGS],
  examples: ["wddx view neo-datasource.xml", "wddx view orders.wddx --path orders --full"],
  async run(call) {
    const { flags } = call;
    const files = inputsOf(call);
    const path = parsePath(flags.path ?? "");
    const { isTTY, columns } = process.stdout;
    const hasColour = isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
    const width = flags.full ? Infinity : columns || DEFAULT_WIDTH;
    const { toTreeView } = await import("../output/tree-view.js");
    await forEachInput(files, call, async (file) => {
      const { value, comment } = await load(
        await readFile(file, call),
        optionsOf(call),
        flags.from,
      );
      const tree = toTreeView(select(value, path), { hasColour, width });
      const title = files.length > 1 ? `==> ${printable(file)} <==\n` : "";
      call.messages.clearProgress();
      await print(title + (comment ? `# ${printable(comment)}\n` : "") + tree);
    });
  },
};
