import { plural } from "../../base/printable.js";
import { checkInput } from "../../convert/inspect.js";
import { resolveInputOptions } from "../../convert/options.js";
import { forEachInput, inputsOf, type Command } from "../command.js";
import { asUsage, optionsOf, READING_FLAGS } from "../options.js";
import { print } from "../output.js";
import { readFile } from "../read-file.js";

/** `wddx check` */
export const check: Command = {
  summary: "List every error and warning in files",
  usage: "[FILE...]",
  details: `Prints each as file:line:column: message. Warnings alone leave the exit status 0; with
--strict they count as errors.`,
  flags: ["from", ...READING_FLAGS],
  examples: ["wddx check lib/neo-*.xml", "wddx check --strict reply.xml"],
  async run(call) {
    const { flags, messages } = call;
    const files = inputsOf(call);
    const { maxBytes } = asUsage(() => resolveInputOptions(optionsOf(call))).read;
    await forEachInput(files, call, async (file) => {
      await checkInput(
        await readFile(file, call, maxBytes),
        optionsOf(call, file),
        (warning, needsRecover) => {
          const level = flags.strict || needsRecover ? "error" : "warning";
          messages.report(level, warning, needsRecover ? "" : warning.code);
        },
      );
    });
    messages.clearProgress();
    const { errors, warnings } = messages;
    const found =
      errors + warnings === 0 ? "ok" : `${plural(errors, "error")}, ${plural(warnings, "warning")}`;
    if (!flags.quiet) await print(`${plural(files.length, "file")}: ${found}\n`);
  },
};
