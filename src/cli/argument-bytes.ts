import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { attempt } from "../base/attempt.js";
import { quote } from "../base/printable.js";
import { UsageError } from "./flags.js";

/** Rejects arguments that were not valid UTF-8. Node replaces their invalid bytes with U+FFFD. */
export function expectUtf8(args: readonly string[]): void {
  const suspect = args.find((argument) => argument.includes("\ufffd"));
  if (suspect === undefined || isReplacementIntended()) return;
  throw new UsageError(
    `The argument ${quote(suspect)} is not UTF-8. Convert it with iconv. If you mean the character U+FFFD, give the value as JSON and write "\\ufffd".`,
  );
}

function isReplacementIntended(): boolean {
  if (process.platform === "win32") return true;
  // npx is a Node program too, so it has already replaced the invalid bytes in the command line.
  if (/^"?wddx\b/.test(process.env.npm_lifecycle_script ?? "")) return false;
  return attempt(() => isUtf8(readFileSync("/proc/self/cmdline"))) === true;
}
