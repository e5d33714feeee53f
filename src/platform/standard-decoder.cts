// CommonJS, because only `require` loads at once and on demand, and bundlers still follow it.
// `#encodings` is @exodus/bytes, or a CommonJS copy of it where `require` cannot load ES modules.

/** The `TextDecoder` of the WHATWG standard, with the tables of all its encodings. */
function loadStandardDecoder(): typeof TextDecoder {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return (require("#encodings") as { TextDecoder: typeof TextDecoder }).TextDecoder;
}

export = { loadStandardDecoder };
