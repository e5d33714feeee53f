import { invalidArgument } from "../base/arguments.js";
import { WddxError, type SchemaIssue } from "../base/errors.js";
import type { WddxPath } from "../base/path.js";
import { clip, plural, printable } from "../base/printable.js";

/** What a validator answers: its output, or else what is wrong. */
export type SchemaResult<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly SchemaIssue[] };

/** A validator that follows version 1 of Standard Schema, as those of zod, Valibot and ArkType do. */
export interface StandardSchema<Output = unknown> {
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>;
    readonly types?: { readonly input: unknown; readonly output: Output } | undefined;
  };
}

/** The option of the functions that can check what they parse. */
export interface SchemaOption<Output = unknown> {
  /** Checks the value with a Standard Schema. The result is the schema's output. Default: none. */
  schema?: StandardSchema<Output> | undefined;
}

/** A validator's message may quote the input at any length. */
const LONGEST_MESSAGE = 200;

/** Whether a value is a Standard Schema. */
export function isSchema(given: unknown): given is StandardSchema {
  const standard = (given as Partial<StandardSchema> | null | undefined)?.["~standard"];
  return typeof standard?.validate === "function";
}

/** Checks that an argument is a Standard Schema. */
export function expectSchema(name: string, given: unknown): StandardSchema {
  if (isSchema(given)) return given;
  throw invalidArgument(name, "a Standard Schema, such as one of zod, Valibot or ArkType", given);
}

/** Gives a schema's output for a value, or throws. The schema must be synchronous. */
export function validateNow(value: unknown, schema: StandardSchema): unknown {
  const result = schema["~standard"].validate(value);
  if (!("then" in result)) return outputOf(result, []);
  // Nobody waits for it, and an unhandled rejection would end the process.
  void result.then(undefined, () => undefined);
  const reason =
    "The schema is asynchronous, or a function in it has thrown, and parse cannot wait for the result. Use parseStream.";
  throw new WddxError("INVALID_ARGUMENT", reason);
}

/** Gives a schema's output for the value at `path`, or throws. Without a schema, gives the value. */
export async function validate(
  value: unknown,
  schema: StandardSchema | undefined,
  path: WddxPath = [],
): Promise<unknown> {
  return schema ? outputOf(await schema["~standard"].validate(value), path) : value;
}

function outputOf(result: SchemaResult<unknown>, start: WddxPath): unknown {
  if (!result.issues) return result.value;
  const { issues } = result;
  const [{ message = "", path = [] } = {}] = issues;
  const steps = Array.from(path, (step) => {
    const key = typeof step === "object" ? step.key : step;
    return typeof key === "number" ? key : String(key);
  });
  const problem = printable(clip(message, LONGEST_MESSAGE)).replace(/\.$/, "");
  const others = issues.length > 1 ? ` It has ${plural(issues.length - 1, "more issue")}.` : "";
  const reason = `The value does not match the schema: ${problem}.${others}`;
  throw new WddxError("SCHEMA_MISMATCH", reason, { path: [...start, ...steps], issues });
}
