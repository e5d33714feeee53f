import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { Instrumenter } from "@stryker-mutator/instrumenter";

const SILENT = { debug() {}, info() {}, warn() {}, isDebugEnabled: () => false };
const OPTIONS = { plugins: null, excludedMutations: [], ignorers: [] };

/** The name and the content of each source file in these folders. */
export function sourcesIn(folders) {
  return folders
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`),
    )
    .filter((name) => name.endsWith(".ts"))
    .sort()
    .map((name) => ({ name, content: readFileSync(name, "utf8") }));
}

/** Every mutant that Stryker can make in these folders. Lines and columns count from 0. */
export async function mutantsIn(folders) {
  const files = sourcesIn(folders).map((file) => ({ ...file, mutate: true }));
  return (await new Instrumenter(SILENT).instrument(files, OPTIONS)).mutants;
}

/** Identifies a mutant from one run to the next, while its file stays the same. */
export function keyOf({ fileName, location: { start, end }, replacement }) {
  const file = fileName.slice(fileName.lastIndexOf("src/"));
  return [file, start.line, start.column, end.line, end.column, replacement].join(":");
}

/** Picks `count` mutants at random. The same seed picks the same ones from the same source. */
export function sample(mutants, seed, count) {
  const rankOf = (mutant) =>
    createHash("sha1")
      .update(`${seed}:${keyOf(mutant)}`)
      .digest("hex");
  return mutants
    .map((mutant) => ({ mutant, rank: rankOf(mutant) }))
    .sort((a, b) => (a.rank < b.rank ? -1 : 1))
    .slice(0, count)
    .map(({ mutant }) => mutant);
}
