import { invalidArgument } from "../base/arguments.js";
import { WddxError } from "../base/errors.js";
import { kindOf } from "../base/printable.js";
import { resolveWriteOptions, type StringifyOptions, type WriteSettings } from "./options.js";
import { foldNewKey } from "./dialect-checks.js";
import { stringifyElement, wrapElement } from "./stringify.js";
import type { Replacer } from "./walk.js";
import { Walkable, type WalkTarget } from "./walkable.js";

/** The names of variables, which may be nested in arrays. */
export type VariableNames = string | readonly VariableNames[];

/**
 * Builds a packet that contains a struct, a few variables at a time. Create one with `packetStart`.
 */
export class PacketBuilder {
  readonly #settings: WriteSettings;
  /** The `<var>` elements so far; `undefined` once the packet has ended. */
  #members: string | undefined = "";
  readonly #keysSeen = new Set<string>();

  constructor(comment?: string, options?: StringifyOptions) {
    const settings = resolveWriteOptions({ ...options, comment: comment ?? options?.comment });
    this.#settings = { ...settings, replacer: settings.replacer && onlyMembers(settings.replacer) };
    // A comment that cannot be written should fail now, not after all the variables.
    wrapElement("", this.#settings);
  }

  /**
   * Serializes the named properties of `scope` immediately, and adds them to the packet. Without
   * names, it adds all of them. An unknown name is skipped. If the call throws, nothing is added.
   */
  addVars(scope: object, ...names: VariableNames[]): this {
    const members = this.#openMembers();
    const variables = new Variables(scope, names);
    const struct = stringifyElement(variables, this.#settings);
    const { keyFolding } = this.#settings;
    if (keyFolding !== undefined) {
      const folded = variables.keys.map((key) => foldNewKey(this.#keysSeen, key, keyFolding));
      for (const key of folded) this.#keysSeen.add(key);
    }
    this.#members =
      members + struct.slice(struct.indexOf(">") + 1, struct.lastIndexOf("<")).trimEnd();
    return this;
  }

  /** Ends the packet and returns its text. */
  end(): string {
    const members = this.#openMembers();
    this.#members = undefined;
    const empty = stringifyElement({}, { ...this.#settings, replacer: undefined });
    return wrapElement(
      empty.replace(">", () => `>${members}`),
      this.#settings,
    );
  }

  #openMembers(): string {
    if (this.#members !== undefined) return this.#members;
    const reason = "This packet has already ended. Start another with packetStart.";
    throw new WddxError("INVALID_ARGUMENT", reason);
  }
}

/** Some members of a scope, as a struct in which a name may occur twice, as it may in PHP. */
class Variables extends Walkable {
  readonly keys: string[];
  private readonly values: unknown[];

  constructor(
    readonly scope: object,
    names: VariableNames[],
  ) {
    super();
    const kind = kindOf(scope);
    if (typeof scope !== "object" || kind === "Null" || kind === "Array") {
      throw invalidArgument("The scope", "an object of variables, such as { pi, cities }", scope);
    }
    const map = kind === "Map" ? (scope as Map<string, unknown>) : undefined;
    const has = (name: string) => (map ? map.has(name) : Object.hasOwn(scope, name));
    const all = () => (map ? [...map.keys()] : Object.keys(scope));
    this.keys = flatten(names.length === 0 ? all() : names).filter(has);
    this.values = this.keys.map((key): unknown => (map ? map.get(key) : Reflect.get(scope, key)));
  }

  presentTo(walk: WalkTarget): void {
    walk.enterStruct(this, this.keys, this.values);
  }
}

/**
 * Wraps a replacer so that it sees each variable, with its scope as `this`, but not the enclosing
 * struct.
 */
function onlyMembers(replacer: Replacer): Replacer {
  return function (key, value) {
    if (value instanceof Variables) return value;
    return replacer.call(this instanceof Variables ? this.scope : this, key, value);
  };
}

function flatten(names: readonly unknown[], enclosing: unknown[] = []): string[] {
  return names.flatMap((name) => {
    if (typeof name === "string") return name;
    if (Array.isArray(name) && !enclosing.includes(name))
      return flatten(name, [...enclosing, name]);
    throw invalidArgument("A variable's name", "a string, or an array of names", name);
  });
}

/** Starts a packet that holds a struct. Fill it with `addVars`, and finish with `packetEnd`. */
export function packetStart(comment?: string, options?: StringifyOptions): PacketBuilder {
  return new PacketBuilder(comment, options);
}

/** Adds variables to a packet, as in `addVars(packet, { pi, cities })`. */
export function addVars(packet: PacketBuilder, scope: object, ...names: VariableNames[]): void {
  expectBuilder(packet).addVars(scope, ...names);
}

/** Ends a packet and returns its text. */
export function packetEnd(packet: PacketBuilder): string {
  return expectBuilder(packet).end();
}

function expectBuilder(packet: unknown): PacketBuilder {
  if (packet instanceof PacketBuilder) return packet;
  throw invalidArgument("The packet", "what packetStart returned", packet);
}
