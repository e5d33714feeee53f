import { StringBuilder } from "./strings.js";

/** Encodes text as UTF-16, unit by unit. */
export function encodeUtf16(text: string, isLittleEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let at = 0; at < text.length; at++)
    view.setUint16(at * 2, text.charCodeAt(at), isLittleEndian);
  return new Uint8Array(view.buffer);
}

/** Encodes text as UTF-32. */
export function encodeUtf32(text: string, isLittleEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(text.length * 4));
  let length = 0;
  for (const character of text) {
    view.setUint32(length, character.codePointAt(0) ?? 0, isLittleEndian);
    length += 4;
  }
  return new Uint8Array(view.buffer, 0, length);
}

/** Decodes UTF-32, or gives `undefined` if the bytes are not valid in it. */
export function decodeUtf32(bytes: Uint8Array, isLittleEndian: boolean): string | undefined {
  if (bytes.length % 4 !== 0) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const text = new StringBuilder();
  for (let at = 0; at < bytes.length; at += 4) {
    const code = view.getUint32(at, isLittleEndian);
    if (code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff)) return undefined;
    text.add(String.fromCodePoint(code));
  }
  return text.toString();
}
