/** The same bytes as our own `Uint8Array`. A sandbox such as Jest's lends encoders from outside. */
export function inThisRealm(bytes: Uint8Array): Uint8Array {
  if (Object.getPrototypeOf(bytes) === Uint8Array.prototype) return bytes;
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}
