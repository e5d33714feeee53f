import type { SchemaIssue } from "../base/errors.js";
import { cellValue } from "../objects/column.js";
import { DataObject } from "../objects/data-object.js";
import { WddxRecordset } from "../objects/recordset.js";
import { attachLabel, labelOf } from "../values/label.js";
import { isPlainObject, objectOf, rowsOf } from "../values/model.js";
import {
  literalsOf,
  NOT_JSON,
  resolveReference,
  typesOf,
  type JsonSchema,
  type Keywords,
} from "./json-schema.js";
import { memberSchemaOf, spellKeys } from "./keys.js";
import { asScalar, isAllowed } from "./scalars.js";

/** A value, converted to one schema as far as that is possible. */
interface Reading {
  /** It is the very value that was given, if nothing had to change. */
  readonly value: unknown;
  /** How many of its parts the schema would still refuse. */
  readonly faults: number;
  /** A fault that the schema would not notice. */
  readonly issue?: SchemaIssue | undefined;
  /** Whether the schema has a place for text, so that `""` does not mean null. */
  readonly isText?: boolean;
  /** Whether an object fits only because the schema names none of its keys, and would drop them all. */
  readonly isIgnored?: boolean;
}

/**
 * The work of reading one value. It yields each value inside it with its schema, and gets back the
 * reading. A reading is `undefined` if the value is not even of a kind that the schema takes.
 */
type Task = Generator<[unknown, JsonSchema], Reading | undefined, Reading | undefined>;

/** Converts one value to what a JSON Schema describes. It never changes the value that it is given. */
export class Coercion {
  /** Without these, unions would read a value once for each way through them. */
  private readonly readings = new Map<Keywords, Map<unknown, Reading | undefined>>();
  private readonly rows = new Map<WddxRecordset, unknown[]>();

  constructor(private readonly root: Keywords) {}

  /** It keeps its own stack, because a packet may nest deeper than the call stack allows. */
  run(value: unknown): Reading | undefined {
    const tasks = [this.read(value, this.root)];
    let reading: Reading | undefined;
    for (let task; (task = tasks.at(-1));) {
      const next = task.next(reading);
      if (next.done) {
        tasks.pop();
        reading = next.value;
      } else tasks.push(this.read(...next.value));
    }
    return reading;
  }

  private *read(value: unknown, schema: JsonSchema): Task {
    if (typeof schema === "boolean") return schema ? { value, faults: 0 } : undefined;
    const { $ref, allOf = [], anyOf, oneOf: branches = anyOf } = schema;
    const known =
      (branches ?? $ref) && typeof value === "object" ? this.readingsOf(schema) : undefined;
    if (known?.has(value)) return known.get(value);
    const readings = [];
    for (const type of typesOf(schema) ?? []) {
      if (type === "array") readings.push(yield* this.readArray(value, schema));
      else if (type === "object") readings.push(yield* this.readObject(value, schema));
      else if (type === NOT_JSON) readings.push(isJson(value) ? undefined : { value, faults: 0 });
      else readings.push(readScalar(value, type, schema));
    }
    let reading = readings.length > 0 ? choose(value, readings) : { value, faults: 0 };
    if ($ref !== undefined)
      reading &&= both(reading, yield [reading.value, resolveReference(this.root, $ref)]);
    if (branches !== undefined)
      reading &&= both(reading, yield* this.readUnion(reading.value, branches));
    for (const part of allOf) reading &&= both(reading, yield [reading.value, part]);
    known?.set(value, reading);
    return reading;
  }

  private readingsOf(schema: Keywords): Map<unknown, Reading | undefined> {
    const known = this.readings.get(schema) ?? new Map<unknown, Reading | undefined>();
    this.readings.set(schema, known);
    return known;
  }

  private *readUnion(value: unknown, branches: readonly JsonSchema[]): Task {
    const readings = [];
    for (const branch of branches) {
      const isRefused = isOpaque(this.behindReference(branch)) && isJson(value);
      readings.push(isRefused ? undefined : yield [value, branch]);
    }
    return choose(value, readings);
  }

  private behindReference(schema: JsonSchema): JsonSchema {
    const reference = typeof schema === "object" ? schema.$ref : undefined;
    return reference === undefined
      ? schema
      : this.behindReference(resolveReference(this.root, reference));
  }

  private *readArray(value: unknown, schema: Keywords): Task {
    const given = this.itemsOf(value);
    if (given === undefined) return undefined;
    const { prefixItems = [], items = true, minItems = 0, maxItems = Infinity } = schema;
    const parts = new Parts(given.length < minItems || given.length > maxItems ? 1 : 0);
    for (const [index, item] of given.entries())
      parts.add(index, item, yield [item, prefixItems[index] ?? items]);
    return parts.readingOf(parts.hasChanged ? parts.values : given);
  }

  private itemsOf(value: unknown): unknown[] | undefined {
    if (Array.isArray(value)) return value as unknown[];
    if (!(value instanceof WddxRecordset))
      return isPlainObject(value) && Object.keys(value).length === 0 ? [] : undefined;
    const recordset = value as WddxRecordset;
    const rows = this.rows.get(recordset) ?? plainRowsOf(recordset);
    this.rows.set(recordset, rows);
    return rows;
  }

  private *readObject(value: unknown, schema: Keywords): Task {
    const given = Array.isArray(value) && value.length === 0 ? {} : value;
    if (!isPlainObject(given)) return undefined;
    const keys = Object.keys(given);
    const { names, issue } = spellKeys(
      keys,
      schema,
      this.behindReference(schema.propertyNames ?? true),
    );
    const parts = new Parts(
      schema.required?.filter((name) => !names.includes(name)).length ?? 0,
      issue,
    );
    for (const [index, key] of keys.entries()) {
      const name = names[index] ?? key;
      parts.add(name, given[key], yield [given[key], memberSchemaOf(schema, name)]);
      parts.hasChanged ||= name !== key;
    }
    const isIgnored =
      keys.length > 0 && names.every((name) => memberSchemaOf(schema, name) === true);
    if (!parts.hasChanged) return { ...parts.readingOf(given), isIgnored };
    const copy = objectOf(names, (index) => parts.values[index]);
    const label = labelOf(given);
    if (label !== undefined) attachLabel(copy, label);
    return parts.readingOf(copy);
  }
}

/** Collects the readings of a container's parts. */
class Parts {
  readonly values: unknown[] = [];
  hasChanged = false;

  constructor(
    private faults: number,
    private issue?: SchemaIssue,
  ) {}

  readingOf(value: unknown): Reading {
    return { value, faults: this.faults, issue: this.issue };
  }

  add(step: string | number, given: unknown, reading: Reading | undefined): void {
    const { value, faults, issue } = reading ?? { value: given, faults: 1 };
    this.values.push(value);
    this.hasChanged ||= !Object.is(value, given);
    this.faults += faults;
    if (issue !== undefined) this.issue ??= { ...issue, path: [step, ...(issue.path ?? [])] };
  }
}

function readScalar(given: unknown, type: string, schema: Keywords): Reading | undefined {
  const value = asScalar(given, type);
  if (value === undefined) return undefined;
  const isText = type === "string" && literalsOf(schema) === undefined;
  return { value, faults: isAllowed(value, type, schema) ? 0 : 1, isText };
}

/**
 * Chooses among the readings of a union: the value as it is if that fits, or else the one reading
 * that fits best. If none fits, the nearest lets the schema report the real fault.
 */
function choose(given: unknown, all: readonly (Reading | undefined)[]): Reading | undefined {
  if (all.length === 1) return all[0];
  const readings = all.filter((reading) => reading !== undefined);
  const text = given === "" ? readings.filter(({ isText }) => isText) : [];
  const candidates = text.length > 0 ? text : readings;
  const faults = Math.min(...candidates.map((reading) => reading.faults));
  const fewest = candidates.filter((reading) => reading.faults === faults);
  const best = fewest.every(({ isIgnored }) => isIgnored)
    ? fewest
    : fewest.filter(({ isIgnored }) => !isIgnored);
  const [first] = best;
  const unchanged = best.find(({ value, issue }) => Object.is(value, given) && !issue);
  if (unchanged !== undefined || first === undefined) return unchanged;
  const agree = best.every(({ value }) => isEqual(value, first.value));
  return agree ? first : { value: given, faults: Math.max(faults, 1) };
}

/** The reading for two schemas that both apply. The second has read the first one's value. */
function both(first: Reading, second: Reading | undefined): Reading | undefined {
  return (
    second && {
      ...second,
      faults: first.faults + second.faults,
      issue: first.issue ?? second.issue,
    }
  );
}

/** Whether a schema says nothing of its type, which is how validators describe a date or bytes. */
function isOpaque(schema: JsonSchema): boolean {
  if (typeof schema === "boolean") return false;
  return !(typesOf(schema) ?? schema.anyOf ?? schema.oneOf ?? schema.allOf);
}

function isJson(value: unknown): boolean {
  if (typeof value !== "object") return typeof value !== "bigint";
  return (
    value === null || Array.isArray(value) || isPlainObject(value) || value instanceof WddxRecordset
  );
}

/** Unlike `toRows`, this does not copy what the cells hold. */
function plainRowsOf({ stored }: WddxRecordset): unknown[] {
  const plain = (cell: unknown) =>
    cell instanceof DataObject && cell.type !== "recordset" ? cellValue(cell) : cell;
  return rowsOf({ ...stored, columns: stored.columns.map((cells) => cells.map(plain)) });
}

function isEqual(left: unknown, right: unknown): boolean {
  if (Object.is(left, right)) return true;
  const areAlike = [Array.isArray, isPlainObject].some((test) => test(left) && test(right));
  if (!areAlike) return false;
  const [entries, others] = [Object.entries(left as object), Object.entries(right as object)];
  return (
    entries.length === others.length &&
    entries.every(
      ([key, value], index) => key === others[index]?.[0] && isEqual(value, others[index][1]),
    )
  );
}
