import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { quote } from "../base/printable.js";
import { UsageError } from "./flags.js";

/** Refuses arguments that were not UTF-8, in which Node has put U+FFFD for the bytes. */
export function expectUtf8(args: readonly string[]): void {
  const suspect = args.find((argument) => argument.includes("\ufffd"));
  if (suspect === undefined || isMeant()) return;
  throw new UsageError(
    `The argument ${quote(suspect)} is not UTF-8. Convert it with iconv. If you mean the character U+FFFD, give the value as JSON and write "\\ufffd".`,
  );
}

function isMeant(): boolean {
  if (process.platform === "win32") return true;
  // npx is a Node program too, and has passed on its own replacement.
  if (/^"?wddx\b/.test(process.env.npm_lifecycle_script ?? "")) return false;
  try {
    return isUtf8(readFileSync("/proc/self/cmdline"));
  } catch {
    return false;
  }
}
