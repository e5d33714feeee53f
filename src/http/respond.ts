import { invalidArgument } from "../base/arguments.js";
import type { StringifyOptions } from "../write/options.js";
import { stringifyBytes } from "../write/stringify.js";

/** What is needed of Node's `ServerResponse`. */
export interface NodeResponse {
  statusCode: number;
  readonly headersSent: boolean;
  hasHeader(name: string): boolean;
  setHeader(name: string, value: string | number): unknown;
  end(body: Uint8Array): unknown;
}

/** The options of `sendWddx`. */
export interface SendWddxOptions extends StringifyOptions {
  /** The HTTP status. Default: the one that the response has. */
  status?: number | undefined;
}

const WITHOUT_BODY = [204, 205, 304];
const CONTENT_TYPE = "text/xml; charset=utf-8";

/** Makes a Fetch `Response` that holds a packet. `init` takes the writing options too. */
export function wddxResponse(value: unknown, init?: ResponseInit & StringifyOptions): Response {
  if (WITHOUT_BODY.includes(init?.status ?? 200))
    throw invalidArgument("The status", "one that allows a body", init?.status);
  const headers = new Headers(init?.headers);
  if (!headers.has("content-type")) headers.set("content-type", CONTENT_TYPE);
  return new Response(stringifyBytes(value, init) as BodyInit, { ...init, headers });
}

/** Answers a request with a packet. If the value cannot be written, the response is untouched. */
export function sendWddx(response: NodeResponse, value: unknown, options?: SendWddxOptions): void {
  if (!("setHeader" in Object(response)))
    throw invalidArgument("The response", "a ServerResponse", response);
  const packet = stringifyBytes(value, options);
  if (!response.hasHeader("content-type")) response.setHeader("content-type", CONTENT_TYPE);
  sendBytes(response, options?.status ?? response.statusCode, packet);
}

/** Ends a response with a body. */
export function sendBytes(response: NodeResponse, status: number, body: Uint8Array): void {
  response.statusCode = status;
  response.setHeader("content-length", body.length);
  response.end(body);
}
