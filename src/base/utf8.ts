/**
 * Returns the length of the UTF-8 sequence that starts with this byte, or 1 if it is not a lead
 * byte.
 */
export function sequenceLength(lead: number): number {
  return lead < 0xc2 || lead > 0xf4 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** Returns the length of the bytes without any incomplete UTF-8 sequence at their end. */
export function completeLength(bytes: Uint8Array): number {
  for (let start = bytes.length - 1; start >= Math.max(bytes.length - 3, 0); start--) {
    const byte = bytes[start] as number;
    if ((byte & 0xc0) !== 0x80)
      return start + sequenceLength(byte) > bytes.length ? start : bytes.length;
  }
  return bytes.length;
}

/** Writes a character beyond ASCII as UTF-8, and gives the position after it. */
export function putUtf8(code: number, bytes: Uint8Array, start: number): number {
  let at = start;
  if (code < 0x800) bytes[at++] = 0xc0 | (code >> 6);
  else {
    if (code < 0x10000) bytes[at++] = 0xe0 | (code >> 12);
    else {
      bytes[at++] = 0xf0 | (code >> 18);
      bytes[at++] = 0x80 | ((code >> 12) & 0x3f);
    }
    bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
  }
  bytes[at++] = 0x80 | (code & 0x3f);
  return at;
}
