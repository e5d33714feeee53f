// CommonJS, because only `require` loads at once and on demand, and bundlers still follow it.

/** The `TextDecoder` of the WHATWG standard, with the tables of all its encodings. */
function loadStandardDecoder(): typeof TextDecoder {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return (require("@exodus/bytes/encoding.js") as { TextDecoder: typeof TextDecoder }).TextDecoder;
}

export = { loadStandardDecoder };
