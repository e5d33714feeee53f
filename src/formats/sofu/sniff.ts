import { latin1Of } from "#platform";
import { EVIDENCE, type Sample } from "../format.js";
import { startsAsJsonContainer } from "../json/format.js";
import { isBinarySofu } from "./detect.js";

const SOFU_ML_START = /^\s*(?:<[?!](?:[^>]|>(?!\s*<))*>\s*)*<sofu[\s/>]/i;
const TOKEN = /[\s\x85]+|#[^\n]*|("(?:[^"\\]|\\[^])*"?|[={}()]|[^\s\x85="{}()#]+)/g;
const KEY = /^(?:[^<>]|<\w*>)+$/;
/** Matches syntax that Sofu has, but `name=value` settings, query strings and base64 do not. */
const SOFU_SYNTAX = /\s=\s|=\s*(?:[({"@]|UNDEF\b)|^\s*\(|<[0-9a-f]*>\w*=/;

/**
 * Scores how well a sample matches Sofu. The parser accepts nearly any text, so detection is
 * stricter.
 */
export function sniffSofu({ bytes, text, isWhole, extension }: Sample): number {
  const isBinary =
    isBinarySofu(bytes) && /^(?:Sofu|..\0\x02\0\0)/s.test(latin1Of(bytes.subarray(0, 6)));
  if (isBinary || SOFU_ML_START.test(text)) return EVIDENCE.signature;
  if (extension === "another's" || startsAsJsonContainer(text)) return EVIDENCE.none;
  if (extension === "ours")
    return /^\s*[[<]/.test(text) && !/^\s*<\w*>/.test(text) ? EVIDENCE.none : EVIDENCE.name;
  const tokens = Array.from(text.matchAll(TOKEN), ([, token]) => token ?? []).flat();
  if (tokens.length === 0) return text.includes("#") ? EVIDENCE.start : EVIDENCE.none;
  const isSofu = SOFU_SYNTAX.test(text.replace(/#[^\n]*/g, "")) && needsNoRepair(tokens, isWhole);
  return isSofu ? EVIDENCE.start : EVIDENCE.none;
}

/** Whether every word of a map is a key before `=` or a value after it. */
function needsNoRepair(tokens: readonly string[], isWhole: boolean): boolean {
  const open: string[] = [];
  let previous = "";
  for (const [index, token] of tokens.entries()) {
    const next = tokens[index + 1];
    if (token === "{" || token === "(") open.push(token);
    else if (token === "}" || token === ")") open.pop();
    else if (token === "=") {
      if (next === undefined ? isWhole : next === "=") return false;
    } else if (previous === "=") {
      if (next === "=") return false;
    } else if (open.at(-1) !== "(") {
      // Version 0.1 writes a list as strings one after another.
      const goesOn = token.startsWith('"') && /^["})]/.test(previous);
      const isKey = next === undefined ? !isWhole : next === "=" && KEY.test(token);
      if (!goesOn && !isKey) return false;
    }
    previous = token;
  }
  return true;
}
