import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The browser that an environment variable names, or else the first of `names` on the `PATH`. */
export function findBrowser(variable, names) {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    names.map((name) => join(folder, name)),
  );
  const found = process.env[variable] ?? candidates.find((path) => existsSync(path));
  if (!found) throw new Error(`Install ${names[0]}, or name its executable in ${variable}.`);
  return found;
}
