import { kindOf } from "../base/printable.js";
import { attachLabel, labelOf } from "../values/label.js";
import { defineMember, isPlainObject } from "../values/model.js";
import { DataObject } from "./data-object.js";

/** Whether a value is a `Date` from any realm, and not an instance of a subclass. */
export function isDate(value: unknown): value is Date {
  return (
    typeof value === "object" &&
    kindOf(value) === "Date" &&
    (value as Date).constructor.name === "Date"
  );
}

/** Returns a deep copy of plain values. Instances of other classes are not copied. */
export function copyOf(root: unknown): unknown {
  if (isDate(root)) return new Date(root);
  const copies = new Map<object, object>();
  const shallow = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (isDate(value)) return new Date(value);
    if (kindOf(value) === "Uint8Array") return Uint8Array.prototype.slice.call(value);
    // A recordset makes its own copy.
    if (value instanceof DataObject && "copyWith" in value)
      return (value.copyWith as (copyCell: typeof shallow) => object)(shallow);
    // This detects plain arrays from any realm: `Array.prototype` is itself an array, but a
    // subclass's prototype is not.
    if (!Array.isArray(Object.getPrototypeOf(value)) && !isPlainObject(value)) return value;
    if (!copies.has(value)) copies.set(value, Array.isArray(value) ? [] : {});
    return copies.get(value);
  };
  const result = shallow(root);
  // The loop also reaches the containers that it adds.
  for (const [original, copy] of copies) {
    const label = labelOf(original);
    if (label !== undefined) attachLabel(copy, label);
    if (Array.isArray(original))
      for (const item of original) (copy as unknown[]).push(shallow(item));
    else
      for (const [key, member] of Object.entries(original))
        defineMember(copy, key, shallow(member));
  }
  return result;
}
