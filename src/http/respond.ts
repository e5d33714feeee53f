import { invalidArgument } from "../base/arguments.js";
import { WddxError } from "../base/errors.js";
import { stringifyBytesOrStream, type StringifyStreamOptions } from "../stream/stringify-stream.js";
import { relabelAsUtf8 } from "./media-type.js";
import { sendBytes, sendStream, type NodeResponse } from "./node-response.js";

/** The options of `sendWddx`. */
export interface SendWddxOptions extends StringifyStreamOptions {
  /** The HTTP status. Default: the one that the response has. */
  status?: number | undefined;
}

/** A promise that need not be awaited, and that a function declared `void` may return. */
type Sending = Promise<void> & void;

const WITHOUT_BODY = [204, 205, 304];

/**
 * Makes a Fetch `Response` that holds a packet, as a stream if the value holds a `streamedArray`.
 * `init` takes the writing options too.
 */
export function wddxResponse(
  value: unknown,
  init?: ResponseInit & StringifyStreamOptions,
): Response {
  expectBodyStatus(init?.status ?? 200, 599);
  const headers = new Headers(init?.headers);
  headers.set("content-type", contentTypeFor(headers.get("content-type") ?? undefined));
  return new Response(stringifyBytesOrStream(value, init) as BodyInit, { ...init, headers });
}

/**
 * Answers a request with a packet. If the value cannot be written, it throws and the response is
 * untouched. From the first `streamedArray` on, the packet is streamed; a failure then breaks the
 * response off, and reaches whoever awaits the result.
 */
export function sendWddx(
  response: NodeResponse,
  value: unknown,
  options?: SendWddxOptions,
): Sending {
  if (!("setHeader" in Object(response)))
    throw invalidArgument("The response", "a ServerResponse (a framework's raw or res)", response);
  if (response.headersSent) {
    const reason = "The response has already begun. Use setHeader and statusCode, not writeHead.";
    throw new WddxError("INVALID_ARGUMENT", reason);
  }
  const status = options?.status ?? response.statusCode;
  if (WITHOUT_BODY.includes(status) && (value === undefined || value === null)) {
    response.statusCode = status;
    response.removeHeader?.("content-length");
    response.end(new Uint8Array());
    return Promise.resolve() as Sending;
  }
  expectBodyStatus(status ?? 200, 999);
  const packet = stringifyBytesOrStream(value, options);
  const chosen = response.getHeader?.("content-type")?.toString();
  if (chosen !== undefined || !response.hasHeader("content-type"))
    response.setHeader("content-type", contentTypeFor(chosen));
  if (ArrayBuffer.isView(packet)) {
    sendBytes(response, status, packet);
    return Promise.resolve() as Sending;
  }
  const sending = sendStream(response, status, packet);
  // One failed reply must not end a server that does not await it.
  sending.catch(() => undefined);
  return sending as Sending;
}

function expectBodyStatus(given: number, highest: number): void {
  const status = Number(given);
  if (!(status >= 200 && status <= highest) || WITHOUT_BODY.includes(status))
    throw invalidArgument("The status", "one that allows a body", given);
}

/** The media type is the caller's to choose, but the bytes are always UTF-8. */
function contentTypeFor(chosen: string | undefined): string {
  return chosen === undefined ? "text/xml; charset=utf-8" : relabelAsUtf8(chosen);
}
