// This file is CommonJS because only `require` loads a module synchronously and on demand, in a way
// that bundlers follow. `#encodings` is @exodus/bytes, or a CommonJS copy of it where `require`
// cannot load ES modules.

/** The `TextDecoder` of the WHATWG standard, with the tables of all its encodings. */
function loadStandardDecoder(): typeof TextDecoder {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  return (require("#encodings") as { TextDecoder: typeof TextDecoder }).TextDecoder;
}

export = { loadStandardDecoder };
