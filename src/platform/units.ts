/** The most arguments that a call may surely have. */
const RUN_LENGTH = 8192;

/** Text from its UTF-16 units, whether or not they pair up. */
export function textOfUnits(units: Uint8Array | Uint16Array): string {
  let text = "";
  for (let start = 0; start < units.length; start += RUN_LENGTH) {
    const run = units.subarray(start, start + RUN_LENGTH);
    text += String.fromCharCode.apply(null, run as unknown as number[]);
  }
  return text;
}
