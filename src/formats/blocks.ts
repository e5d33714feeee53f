import { copyOut } from "#platform";
import type { Output } from "../write/output.js";
import { checkOutputSize } from "../write/overflow.js";

/**
 * Returns what `write` puts into a new output, as a list of blocks. Growing one buffer and copying
 * it at the end would take more than twice the memory.
 */
export function blocksOf(output: Output, write: () => void): Uint8Array[] {
  const blocks: Uint8Array[] = [];
  let size = 0;
  output.onBlock = (bytes) => {
    checkOutputSize((size += bytes.length));
    blocks.push(copyOut(bytes));
  };
  write();
  blocks.push(output.takeBytes());
  return blocks;
}
