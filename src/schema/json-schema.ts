import { attempt } from "../base/attempt.js";
import { WddxError } from "../base/errors.js";
import { clip, printable, quote } from "../base/printable.js";
import type { StandardSchema } from "../read/standard-schema.js";

/** The keywords of JSON Schema that say what a value should be converted to. */
export interface Keywords {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly allOf?: readonly JsonSchema[];
  readonly anyOf?: readonly JsonSchema[];
  readonly oneOf?: readonly JsonSchema[];
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly patternProperties?: Readonly<Record<string, JsonSchema>>;
  readonly additionalProperties?: JsonSchema;
  readonly propertyNames?: JsonSchema;
  readonly required?: readonly string[];
  readonly prefixItems?: readonly JsonSchema[];
  readonly items?: JsonSchema;
  readonly minItems?: number;
  readonly maxItems?: number;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly pattern?: string;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly exclusiveMinimum?: number;
  readonly exclusiveMaximum?: number;
}

/** A JSON Schema. `true` takes every value, and `false` takes none. */
export type JsonSchema = Keywords | boolean;

interface Describing {
  readonly jsonSchema?: { input(options: object): Keywords };
}

/** Stands in for the type of a date or a bigint, which JSON Schema lacks. */
export const NOT_JSON = "not JSON";

interface ZodPart {
  readonly def?: { readonly type: string; readonly coerce?: boolean; readonly in?: ZodPart };
  readonly _zod?: { readonly bag?: { readonly Class?: unknown } };
}

/**
 * Each validator reads its own options here. They make it describe what JSON lacks as `{}` instead
 * of throwing, and tell apart what `{}` can mean.
 */
const LIBRARY_OPTIONS = {
  unrepresentable: "any",
  reused: "ref",
  override({ zodSchema, jsonSchema }: { zodSchema: ZodPart; jsonSchema: object }) {
    const { def, _zod } = zodSchema;
    // zod describes what a preprocessor gives, not what it takes.
    const better = describe(def?.in?.def?.type === "transform" ? "any" : def?.type);
    if (better === undefined || def?.coerce || _zod?.bag?.Class) return;
    for (const key of Object.keys(jsonSchema)) Reflect.deleteProperty(jsonSchema, key);
    Object.assign(jsonSchema, better);
  },
  errorMode: "ignore",
  overrideSchema: ({ valibotSchema }: { valibotSchema: { type: string } }) =>
    describe(valibotSchema.type),
};

function describe(type = ""): Keywords | undefined {
  if (["any", "unknown", "custom"].includes(type)) return { anyOf: [true] };
  return ["date", "bigint"].includes(type) ? { type: NOT_JSON } : undefined;
}

/** Asks a schema to describe its input. */
export function jsonSchemaOf(schema: StandardSchema): Keywords {
  const { jsonSchema } = schema["~standard"] as Describing;
  const problem = "loose needs a schema that describes itself as Standard JSON Schema";
  if (jsonSchema === undefined) {
    const advice =
      "In Valibot, wrap it in toStandardJsonSchema from @valibot/to-json-schema. In zod, use version 4.2 or later, and not zod/mini.";
    throw new WddxError("INVALID_ARGUMENT", `${problem}. ${advice}`);
  }
  try {
    return jsonSchema.input({ target: "draft-2020-12", libraryOptions: LIBRARY_OPTIONS });
  } catch (cause) {
    const said = printable(clip(cause instanceof Error ? cause.message : String(cause), 200));
    const reason = `${problem}, and this one failed: ${said}. Change that part, or use the schema without loose.`;
    throw new WddxError("INVALID_ARGUMENT", reason, { cause });
  }
}

/** Follows a `$ref`, such as `#/$defs/Line`. */
export function resolveReference(root: Keywords, reference: string): JsonSchema {
  let target: unknown = root;
  for (const step of reference.split("/").slice(1)) {
    const key = step.replaceAll("~1", "/").replaceAll("~0", "~");
    const holder = Object(target) as Record<string, unknown>;
    // zod does not percent-encode its references, as it should.
    target = holder[Object.hasOwn(holder, key) ? key : decodeURIComponent(key)];
  }
  if (target !== undefined && /^#(?:\/|$)/.test(reference)) return target as JsonSchema;
  const reason = `The schema's description refers to ${quote(reference)}, which it does not hold. Use the schema without loose.`;
  throw new WddxError("INVALID_ARGUMENT", reason);
}

/** The only values that a schema takes, if it lists them. */
export function literalsOf(schema: Keywords): readonly unknown[] | undefined {
  return "const" in schema ? [schema.const] : schema.enum;
}

/** The JSON types that a schema names, directly or by its literals. */
export function typesOf(schema: Keywords): readonly string[] | undefined {
  const { type } = schema;
  if (type !== undefined) return typeof type === "string" ? [type] : type;
  return literalsOf(schema)?.map((literal) => (literal === null ? "null" : typeof literal));
}

/**
 * Whether text may match a pattern. JSON Schema drops a pattern's flags, so text that matches with
 * the usual ones counts too.
 */
export function mayMatch(text: string, pattern: string): boolean {
  return ["", "ims", "imsu"].some((flags) => attempt(() => new RegExp(pattern, flags).test(text)));
}
