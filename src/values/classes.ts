import { entriesOf, invalidArgument } from "../base/arguments.js";
import { WddxError } from "../base/errors.js";
import { quote } from "../base/printable.js";
import { defineMember } from "./model.js";

/**
 * A class that the parser may instantiate. If it has a static `fromWddx(fields)`, that creates the
 * instance.
 */
export interface WddxClass {
  readonly name: string;
  readonly prototype: unknown;
}

/** A map from the class names in packets to JavaScript classes, such as `{ "App\\Node": Node }`. */
export type WddxClasses = Readonly<Record<string, WddxClass>> | ReadonlyMap<string, WddxClass>;

interface Revivable {
  readonly prototype: object;
  fromWddx?: (fields: Record<string, unknown>) => unknown;
}

/** The `classes` option, looked up in either direction. */
export class ClassRegistry {
  private readonly byName = new Map<string, Revivable>();
  private readonly names = new Map<unknown, string>();

  constructor(classes: WddxClasses) {
    for (const [name, given] of entriesOf("classes", classes)) {
      const registered = given as Revivable | undefined;
      if (typeof given !== "function" || registered?.prototype === undefined) {
        throw invalidArgument(`The entry ${quote(name)} of classes`, "a class", given);
      }
      if ((this.byName.get(lookupKey(name)) ?? registered) !== registered) {
        const reason = `Two classes have names that differ only by case, like ${quote(name)}. Keep one.`;
        throw new WddxError("INVALID_ARGUMENT", reason);
      }
      this.byName.set(lookupKey(name), registered);
      if (!this.names.has(registered.prototype)) this.names.set(registered.prototype, name);
    }
  }

  /** Returns the name that is registered for an instance's exact class. Subclasses do not match. */
  nameOf(instance: object): string | undefined {
    return this.names.get(Object.getPrototypeOf(instance));
  }

  has(name: string): boolean {
    return this.byName.has(lookupKey(name));
  }

  /**
   * Creates an empty instance. Returns `undefined` if the class is not registered, or has a
   * `fromWddx`.
   */
  blank(name: string): object | undefined {
    const registered = this.byName.get(lookupKey(name));
    if (registered === undefined || typeof registered.fromWddx === "function") return undefined;
    // As in PHP, no constructor runs.
    return Object.create(registered.prototype) as object;
  }

  /** Makes an instance of a registered class, or fills in the `blank` one. */
  revive(name: string, fields: Record<string, unknown>, blank = this.blank(name)): unknown {
    if (blank === undefined) return this.byName.get(lookupKey(name))?.fromWddx?.(fields);
    for (const [key, value] of Object.entries(fields)) defineMember(blank, key, value);
    return blank;
  }
}

/** Checks the `classes` option. */
export function resolveClasses(classes: WddxClasses | undefined): ClassRegistry | undefined {
  return classes === undefined ? undefined : new ClassRegistry(classes);
}

/** PHP ignores the case of class names, and old versions wrote them in lower case. */
function lookupKey(name: string): string {
  return name.replace(/^\\/, "").toLowerCase();
}
