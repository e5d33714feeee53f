/**
 * Returns the bytes as this realm's `Uint8Array`. In a sandbox such as Jest's, encoders return
 * another realm's.
 */
export function inThisRealm(bytes: Uint8Array): Uint8Array {
  if (Object.getPrototypeOf(bytes) === Uint8Array.prototype) return bytes;
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}
