import { createReadStream } from "node:fs";
import type { PlacedPacket } from "../../embedded/find/reader.js";
import { describePlace } from "../../embedded/scan/place.js";
import { WddxError } from "../../index.js";
import { printable } from "../../base/printable.js";
import { load, type ParsedInput } from "../../convert/load.js";
import { flatLines } from "../../inspect/literal.js";
import { forEachInput, inputsOf, type Command } from "../command.js";
import { deliver } from "../destination.js";
import { optionsOf, READING_FLAGS, settingsOf } from "../options.js";
import { printLines, styleOf } from "../output.js";
import { ALL_FLAGS, readPackets } from "../packets.js";
import { readFile } from "../read-file.js";

/** `wddx view` */
export const view: Command = {
  summary: "Print a file's data as a tree with types, and its recordsets as tables",
  usage: "[FILE...]",
  details: `With --flat, the command prints one line for each value, with a path that works in get and set.
It always escapes control characters.

On a terminal, the command shortens long values and cells, and prints each row as a block if a table
is still too wide. It also uses colour, unless NO_COLOR is set.`,
  flags: [
    "from",
    "path",
    "nested",
    "flat",
    "textconv",
    "full",
    ...ALL_FLAGS,
    "key-case",
    ...READING_FLAGS,
  ],
  examples: [
    "wddx view neo-datasource.xml",
    "wddx view neo-mail.xml --flat | grep -i ssl",
    "wddx view orders.wddx --path orders --full",
    "wddx view dump.sql --all --only prefs.data",
  ],
  async run(given) {
    const { textconv = false } = given.flags;
    const call = textconv
      ? { ...given, flags: { ...given.flags, flat: true, nested: true } }
      : given;
    const { flags, messages } = call;
    const files = inputsOf(call);
    const settings = settingsOf(call);
    const tree = flags.flat
      ? undefined
      : new (await import("../tree-view.js")).TreeView(styleOf(flags.full));

    /** With `--flat`, each line starts with the packet's location, so that grep keeps it. */
    function* linesOf({ value, comment, mayShare }: ParsedInput, file: string, place = "") {
      messages.clearProgress();
      const title = [files.length > 1 && printable(file), place].filter(Boolean).join(":");
      if (tree && title) yield `==> ${title} <==`;
      if (comment && (tree ?? textconv)) yield `# ${printable(comment)}`;
      if (tree) return yield* tree.lines(value, mayShare);
      for (const line of flatLines(value, settings.path, mayShare, textconv))
        yield title ? `${title}: ${line}` : line;
    }
    function* linesOfAll(batch: readonly PlacedPacket[], file: string) {
      for (const { parsed, place, line, column } of batch)
        yield* linesOf(parsed, file, `${line}:${column} ${describePlace(place)}`.trimEnd());
    }

    await forEachInput(files, call, async (fileName) => {
      if (flags.all) {
        for await (const batch of readPackets(fileName, optionsOf(call, fileName), call))
          await printLines(linesOfAll(batch, fileName));
        return;
      }
      let bytes: Uint8Array | undefined;
      try {
        bytes = await readFile(fileName, call, settings.read.maxBytes);
        await printLines(linesOf(await load(bytes, { ...settings, fileName }), fileName));
      } catch (error) {
        // Git gives up on a whole log if one version fails.
        if (!textconv || !(error instanceof WddxError) || (fileName === "-" && !bytes)) throw error;
        await deliver(fileName, undefined, call, () =>
          bytes ? [bytes] : createReadStream(fileName),
        );
      }
    });
  },
};
