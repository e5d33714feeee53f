import fc from "fast-check";

fc.configureGlobal({
  seed: Number(process.env.WDDX_SEED ?? 2003),
  numRuns: Number(process.env.WDDX_RUNS ?? 300),
});
