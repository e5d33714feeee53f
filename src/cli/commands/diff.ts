import { load } from "../../convert/load.js";
import { resolveInputOptions } from "../../convert/options.js";
import { forEachInput, type Command } from "../command.js";
import { UsageError } from "../flags.js";
import { asUsage, optionsOf, READING_FLAGS } from "../options.js";
import { OutputClosed, printLines } from "../output.js";
import { readFile } from "../read-file.js";

const SAME = 0;
const DIFFERENT = 1;
const TROUBLE = 2;

/** `wddx diff` */
export const diff: Command = {
  summary: "Compare the values of two files",
  usage: "A B",
  details: `Prints a line for each path that is removed (-), added (+) or changed (~). The files may have
different formats. Layout, the order of keys and the spelling of numbers do not count. The exit
status is 0 if the values are the same, 1 if they differ, and 2 if there is trouble.`,
  flags: ["from", "path", "nested", "key-case", ...READING_FLAGS],
  failureStatus: TROUBLE,
  examples: ["wddx diff old/neo-mail.xml neo-mail.xml", "wddx diff a.wddx b.json --path orders"],
  async run(call) {
    const files = call.operands;
    if (files.length !== 2) throw new UsageError("diff needs two files.");
    if (files.every((file) => file === "-"))
      throw new UsageError("Only one of the files can be standard input.");
    const settings = asUsage(() => resolveInputOptions(optionsOf(call)));
    const values: Awaited<ReturnType<typeof load>>[] = [];
    await forEachInput(files, call, async (fileName) => {
      const bytes = await readFile(fileName, call, settings.read.maxBytes);
      values.push(await load(bytes, { ...settings, fileName }));
    });
    const [before, after] = values;
    if (before === undefined || after === undefined) return TROUBLE;
    const { diffLines } = await import("../../inspect/diff.js");
    call.messages.clearProgress();
    try {
      return (await printLines(diffLines(before, after, settings.path))) > 0 ? DIFFERENT : SAME;
    } catch (error) {
      if (error instanceof OutputClosed) return DIFFERENT;
      throw error;
    }
  },
};
