import type { ValueType } from "../../edit/typed-text.js";

/** The names that the library knows. The build fills them in, so the page needs no second copy of it. */
export const FORMAT_NAMES = BUILT_IN.formats;

/** The types that an edit can give a value. */
export const SCALAR_TYPES = BUILT_IN.scalarTypes;

/** The packet that the page starts with. */
export const EXAMPLE = BUILT_IN.example;

declare const BUILT_IN: {
  formats: Record<"input" | "output" | "dialects", string[]>;
  scalarTypes: ValueType[];
  example: string;
};
