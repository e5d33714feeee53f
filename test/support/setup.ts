import { setFlagsFromString } from "node:v8";
import fc from "fast-check";
import { expect } from "vitest";

fc.configureGlobal({
  seed: Number(process.env.WDDX_SEED ?? 2003),
  numRuns: Number(process.env.WDDX_RUNS ?? 50),
});

// Optimizing the WebAssembly of PGlite takes longer than all of its queries.
setFlagsFromString("--no-wasm-tier-up --no-wasm-dynamic-tiering");

const isLongBytes = (value) => value instanceof Uint8Array && value.length > 1000;

// Vitest compares bytes one by one, which takes a tenth of a second for 50 KB. Whatever is not
// found equal here is still left to it.
expect.addEqualityTesters([
  (a, b) =>
    (isLongBytes(a) &&
      isLongBytes(b) &&
      a.constructor === b.constructor &&
      !Buffer.compare(a, b)) ||
    undefined,
]);
