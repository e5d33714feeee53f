import { choiceOf, invalidArgument, optionalFunction } from "../base/arguments.js";
import type { Replacer } from "../write/walk.js";
import { asNode, toNode, type WddxArray, type WddxNode, type WddxStruct } from "./node.js";
import { applyHooks, SCALAR_TYPES, scalar2wddx, typeOfValue } from "./convert-scalar.js";
import type { WddxScalarType } from "./data-object.js";

/**
 * A function that chooses the WDDX type of a value. For an array or an object, the type applies to
 * every scalar inside it. If the function returns a falsy value, a scalar becomes a string, and the
 * function is called again for each value inside a container.
 */
export type TypeChooser = (
  keyOrIndex: string | number,
  value: unknown,
  mode: "HASH" | "ARRAY",
) => WddxScalarType | "" | false | 0 | null | undefined;

/** Makes a struct from an object or a `Map`. Scalars become strings unless `typeOf` says otherwise. */
export function hash2wddx(object: object, typeOf?: TypeChooser): WddxStruct {
  const node = typeOfValue(object) === "struct" ? convertTree(object, typeOf) : undefined;
  if (node?.type === "struct") return node;
  throw invalidArgument("The argument of hash2wddx", "an object or a Map", object);
}

/** Makes a `WddxArray` from an array. Scalars become strings unless `typeOf` says otherwise. */
export function array2wddx(array: readonly unknown[], typeOf?: TypeChooser): WddxArray {
  const node = typeOfValue(array) === "array" ? convertTree(array, typeOf) : undefined;
  if (node?.type === "array") return node;
  throw invalidArgument("The argument of array2wddx", "an array", array);
}

/**
 * Converts a data object to a plain value, like `wddx2perl` in WDDX.pm. A recordset stays a
 * `WddxRecordset`.
 */
export function wddx2js(node: WddxNode): ReturnType<WddxNode["toValue"]> {
  if (asNode(node) !== undefined) return node.toValue();
  throw invalidArgument("The argument of wddx2js", "a data object", node);
}

function convertTree(root: object, typeOf: TypeChooser | undefined): WddxNode {
  optionalFunction("typeOf", typeOf);
  /** The open containers, each with the type that was chosen for all below it. */
  const open: { source: unknown; isArray: boolean; type: WddxScalarType | undefined }[] = [];

  const replacer: Replacer = function (key, given) {
    while (open.length > 0 && open.at(-1)?.source !== this) open.pop();
    if (asNode(given) !== undefined) return given;
    const parent = open.at(-1);
    let type = parent?.type;
    if (parent !== undefined && type === undefined) {
      const answer = parent.isArray
        ? typeOf?.(Number(key), given, "ARRAY")
        : typeOf?.(key, given, "HASH");
      if (answer) type = choiceOf("The type from typeOf", answer, SCALAR_TYPES);
    }
    const value = applyHooks(given, undefined);
    const own = typeOfValue(value);
    if (own !== "array" && own !== "struct") return asNode(value) ?? scalar2wddx(value, type);
    open.push({ source: value, isArray: own === "array", type });
    return value;
  };

  return toNode(root, { replacer });
}
