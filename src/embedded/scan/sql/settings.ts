import { detached } from "../../../base/strings.js";
import type { TokenRange, Tokens } from "./tokens.js";

/** The names under which the databases set the encoding of what follows. */
const ENCODING_SETTINGS = [
  "names",
  "charset",
  "character",
  "character_set_client",
  "client_encoding",
];
const SCOPES = ["session", "local", "@@session", "@@local", "."];
/** A script may keep any amount of data in variables, but a saved setting is short. */
const LONGEST_VALUE = 1000;
const MOST_VARIABLES = 1000;

/** What the `SET` statements so far have changed about how the rest of a script is read. */
export class Settings {
  /** The encoding of strings, as the database names it, in lower case. */
  encoding: string | undefined;
  /** The encoding of the database that is being filled, if the script created it. */
  databaseEncoding: string | undefined;
  /** PostgreSQL's `standard_conforming_strings`. */
  hasStandardStrings = true;
  /** Whether MySQL's `sql_mode` has `NO_BACKSLASH_ESCAPES`. */
  hasNoBackslashEscapes = false;
  /** Settings, and the variables in which a dump saves them while it changes them. */
  private readonly values = new Map<string, string>();

  apply(tokens: Tokens): void {
    for (const { first, end } of tokens.split({ first: 1, end: tokens.all.length })) {
      let index = first;
      while (SCOPES.includes(tokens.word(index))) index++;
      const name = keyOf(tokens.word(index));
      while (["=", ":", "to", "set"].includes(tokens.word(index + 1))) index++;
      const value = this.evaluate(tokens, { first: index + 1, end });
      if (value.length > LONGEST_VALUE) continue;
      if (this.values.size < MOST_VARIABLES || !name.startsWith("@"))
        this.values.set(name, detached(value));
    }
    const { values } = this;
    this.encoding = values.get("encoding")?.split(",")[0] || undefined;
    this.hasStandardStrings = !/^(?:off|false)/.test(
      values.get("standard_conforming_strings") ?? "",
    );
    this.hasNoBackslashEscapes = values.get("sql_mode")?.includes("no_backslash_escapes") ?? false;
  }

  /** Joins the strings and variables of an expression with commas, which is all that `CONCAT` does to a mode. */
  private evaluate(tokens: Tokens, { first, end }: TokenRange): string {
    const parts = [];
    for (let index = first; index < end; index++) {
      const word = tokens.word(index);
      if (SCOPES.includes(word)) continue;
      if (word.startsWith("@") || tokens.word(index - 1) === ".")
        parts.push(this.values.get(keyOf(word)) ?? "");
      else if (tokens.all[index]?.kind !== "symbol") parts.push(tokens.textAt(index).toLowerCase());
    }
    const [call, mode = "", removed = "", added = ""] = parts;
    return call === "replace" ? mode.replaceAll(removed, added) : parts.filter(Boolean).join(",");
  }
}

function keyOf(word: string): string {
  const name = word.replace(/^@@/, "");
  return ENCODING_SETTINGS.includes(name) ? "encoding" : name;
}
