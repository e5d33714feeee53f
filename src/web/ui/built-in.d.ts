/** What the build fills in, so that the page needs no second copy of the library. */
declare const BUILT_IN: {
  inputFormats: string[];
  /** The types that an edit can give a value. */
  scalarTypes: import("../../edit/typed-text.js").ValueType[];
  /** The packet that the page starts with. */
  example: string;
};
