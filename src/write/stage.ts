import { allocateScratch } from "#platform";

/** The memory that every writer writes into first. V8 is fastest on a buffer that never changes. */
export const STAGE = allocateScratch(64 * 1024);

/** Room that is always free, so that markup needs no check of its own length. */
const SLACK = 256;

const { buffer, byteOffset } = STAGE;

/** The stage, for writing several bytes at once. */
export const STAGE_VIEW = new DataView(buffer, byteOffset, STAGE.length);

/** The first bytes of the stage. */
export function staged(length: number): Uint8Array {
  return new Uint8Array(buffer, byteOffset, length);
}

/** A writer's hold on the stage. A `toWddx` may start another writer, and streams take turns. */
export class Claim {
  /** How many bytes of the stage are its own. */
  at = 0;
  /** Up to here, there is `SLACK` left. It is -1 while the stage is another's. */
  limit = -1;
  /** What it had on the stage when another took that over. */
  parked: Uint8Array | undefined = undefined;
}

let holder = new Claim();

/** Gives the stage to a claim, with what it wrote before back in its place. */
export function renew(claim: Claim): void {
  if (holder === claim) return;
  if (holder.at > 0) holder.parked = staged(holder.at).slice();
  holder.limit = -1;
  if (claim.parked !== undefined) STAGE.set(claim.parked);
  claim.parked = undefined;
  claim.limit = STAGE.length - SLACK;
  holder = claim;
}
