import { kindOf } from "../base/printable.js";
import { labelOf } from "../values/label.js";
import { unsupported } from "./instances.js";

/** Built-in types whose content is not in their own properties. */
const OPAQUE =
  /^(?:RegExp|Weak\w+|Blob|File|Headers|FormData|URLSearchParams|Request|Response|.*(?:Iterator|Generator|Stream|Event))$/;
const PRIVATE_FIELD = /\bthis\.#[\p{ID_Start}_$]/u;
const HIDES_STATE = new WeakMap<object, boolean>();

/**
 * Returns the object whose own properties are written for an instance without `toWddx` or `toJSON`.
 * Throws if that would lose its content.
 */
export function fieldsOf(value: object): object {
  const kind = kindOf(value);
  const { then, next } = value as { then?: unknown; next?: unknown };
  if (kind === "Promise" || typeof then === "function") throw unsupported(value, "Await it first.");
  if (Symbol.asyncIterator in value) {
    throw unsupported(value, "Pass streamedArray(source, length) to stringifyStream.");
  }
  if (kind === "Error" || kind === "DOMException") {
    const { name, message, cause, errors } = value as AggregateError;
    return {
      name,
      message,
      ...value,
      ...(cause !== undefined && { cause }),
      ...(errors && { errors }),
    };
  }
  const isIterable = Symbol.iterator in value;
  const isBare = Object.keys(value).length === 0;
  if (isIterable && (isBare || typeof next === "function")) {
    throw unsupported(
      value,
      "Its items are not in its fields. Spread it into an array, or give it a toWddx().",
    );
  }
  if (OPAQUE.test(kind) && !isOwnKind(value))
    throw unsupported(value, "Convert it to a string, bytes or an array.");
  if (isBare && hasHiddenContent(value, kind)) {
    throw unsupported(
      value,
      "Its content is not in fields of its own. Copy that into an object, or give it a toWddx().",
    );
  }
  return value;
}

/**
 * Whether a type name that looks built-in is really the `toStringTag` of a user's class, such as
 * `OrderEvent`.
 */
function isOwnKind(value: object): boolean {
  const kind = kindOf(value);
  return /(?:Event|Request|Response)$/.test(kind) && !(kind in globalThis);
}

/**
 * Whether an object without enumerable properties has other content, such as private fields or
 * getters.
 */
function hasHiddenContent(value: object, kind: string): boolean {
  if (kind !== "Object" && kind !== "Module") return true;
  for (const key in value) if (typeof Reflect.get(value, key) !== "function") return true;
  const hasHiddenFields =
    kind === "Object" && Reflect.ownKeys(value).length > (labelOf(value) ? 1 : 0);
  return hasHiddenFields || classHidesState(value);
}

/** Looks for getters and private fields. Those cannot be listed, but a class's source shows them. */
function classHidesState(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  // The root prototype, of any realm, has only `__proto__`.
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return false;
  let hides = HIDES_STATE.get(prototype);
  if (hides === undefined) {
    const { constructor } = prototype;
    const source =
      typeof constructor === "function" ? Function.prototype.toString.call(constructor) : "";
    const properties = Object.values(Object.getOwnPropertyDescriptors(prototype));
    const hasGetters = properties.some((property) => property.get !== undefined);
    hides = hasGetters || PRIVATE_FIELD.test(source) || classHidesState(prototype);
    HIDES_STATE.set(prototype, hides);
  }
  return hides;
}
