import type { SchemaIssue } from "../base/errors.js";
import { quote } from "../base/printable.js";
import { foldAsCfml } from "../values/column-names.js";
import { literalsOf, mayMatch, type JsonSchema, type Keywords } from "./json-schema.js";

/**
 * Gives each of a struct's keys the spelling that a schema has for it. Two keys for one name are an
 * issue, unless one of them is exact.
 */
export function spellKeys(
  keys: readonly string[],
  schema: Keywords,
  keySchema: JsonSchema,
): { names: string[]; issue: SchemaIssue | undefined } {
  const named = new Set([
    ...Object.keys(schema.properties ?? {}),
    ...(schema.required ?? []),
    ...((typeof keySchema === "object" && literalsOf(keySchema)) || []).map(String),
  ]);
  const present = new Set(keys);
  /** The names that the struct lacks, by their folded case. Two such names would need a guess. */
  const missing = new Map<string, string | undefined>();
  for (const name of named) {
    if (present.has(name)) continue;
    const folded = foldAsCfml(name);
    missing.set(folded, missing.has(folded) ? undefined : name);
  }
  const sources = new Map<string, string>();
  let issue: SchemaIssue | undefined;
  const names = keys.map((key) => {
    const name = named.has(key) ? undefined : missing.get(foldAsCfml(key));
    if (name === undefined) return key;
    const rival = sources.get(name);
    sources.set(name, rival ?? key);
    if (rival === undefined) return name;
    const message = `The keys ${quote(rival)} and ${quote(key)} both mean ${quote(name)}. Send one of them`;
    issue ??= { message, path: [name] };
    return key;
  });
  return { names, issue };
}

/** The schema of one member of an object. */
export function memberSchemaOf(schema: Keywords, name: string): JsonSchema {
  const { properties = {}, patternProperties = {}, additionalProperties = true } = schema;
  if (Object.hasOwn(properties, name)) return properties[name] ?? true;
  const matching = Object.entries(patternProperties).find(([pattern]) => mayMatch(name, pattern));
  return matching?.[1] ?? additionalProperties;
}
