import { mkdtempSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { forEachInput, type Command } from "../command.js";
import { deliver } from "../destination.js";
import { UsageError } from "../flags.js";
import { identityOf, inPlaceOf } from "../links.js";
import { optionsOf, READING_FLAGS, settingsOf } from "../options.js";
import { print } from "../output.js";
import { ALL_FLAGS } from "../packets.js";
import { readFile } from "../read-file.js";
import { onMainThread, uninterrupted } from "../threads.js";

/** The placeholder in the built page that is replaced with the embedded file. */
const SLOT = "<!--file-->";

/** `wddx web` */
export const web: Command = {
  summary: "Write an HTML page for viewing packets, which works offline",
  usage: "[FILE]",
  details: `The command writes one HTML file and prints its location. If you name a FILE, the page contains it.
Without -o, the page goes into a new private temporary folder. The command starts no server and
sends no data. Flags such as --recover become the initial settings under Options in the page.`,
  flags: ["output", "from", "nested", ...ALL_FLAGS, "key-case", ...READING_FLAGS],
  examples: [
    "wddx web neo-datasource.xml",
    "wddx web dump.sql --all --in mysql",
    "wddx web -o wddx.html",
  ],
  async run(call) {
    const [file, surplus] = call.operands;
    const given = call.flags.output;
    if (surplus !== undefined)
      throw new UsageError("web takes one FILE. To name the page, use -o.");
    if (file && given && inPlaceOf(given) !== "-" && identityOf(file) === identityOf(given))
      throw new UsageError("The page would replace its FILE. Choose another name for -o.");
    const options = optionsOf(call);
    const { maxBytes } = settingsOf(call).read;
    const choices = JSON.stringify({ ...options, fileName: undefined, onWarning: undefined });
    await forEachInput([file ?? ""], call, async () => {
      const bytes = file === undefined ? undefined : await readFile(file, call, maxBytes);
      const name = Buffer.from(file === "-" ? "input" : basename(file ?? ""));
      const inside =
        bytes === undefined ? [] : [...block("file-name", name), ...block("file", bytes)];
      const page = readFileSync(new URL("../web.html", import.meta.url), "utf8");
      const [before = "", after = ""] = page.split(SLOT);
      const output = given ?? join(await makeTemporaryFolder(), "wddx.html");
      await deliver("-", output, call, () => [
        before,
        ...block("choices", Buffer.from(choices)),
        ...inside,
        after,
      ]);
      if (given === undefined) await onMainThread("keep", dirname(output));
      if (output !== "-" && inPlaceOf(output) !== "-")
        await print(`${pathToFileURL(output).href}\n`);
    });
  },
};

function makeTemporaryFolder(): Promise<string> {
  return uninterrupted(async () => {
    const folder = mkdtempSync(join(tmpdir(), "wddx-"));
    await onMainThread("removeAtExit", folder);
    return folder;
  });
}

/** Base64 has no character that could end the element. */
function block(id: string, { buffer, byteOffset, length }: Uint8Array): string[] {
  const text = Buffer.from(buffer, byteOffset, length).toString("base64");
  return [`<script type="text/plain" id="${id}">`, text, "</script>"];
}
