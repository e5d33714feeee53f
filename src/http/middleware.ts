import { encodeUtf8 } from "#platform";
import { WddxError, withDetails } from "../base/errors.js";
import { validate } from "../read/standard-schema.js";
import { isForm, mediaTypeOf } from "./media-type.js";
import { contentTypeOf, parsedFormOf, type NodeMessage } from "./message.js";
import { sendBytes, type NodeResponse } from "./node-response.js";
import { resolveBodyOptions, type BodySettings, type ReadWddxOptions } from "./options.js";
import { NO_BODY, readMessage, wrongType } from "./read-wddx.js";

/** Middleware for Express, Connect or a plain `node:http` or `node:http2` server. */
export type WddxMiddleware = (
  request: NodeMessage,
  response: NodeResponse,
  next: (error?: unknown) => void,
) => void;

const FOR_OTHER_PARSERS =
  /^(?:multipart\/|application\/(?:x-www-form-urlencoded|(?:[\w.-]+\+)?json)\b)/;
const READ_ONLY_METHODS = ["GET", "HEAD", "OPTIONS"];

/** Requests whose `body` is a packet's value, which a second middleware must not take for a form. */
const ALREADY_READ = new WeakSet<NodeMessage>();

/**
 * Makes middleware that reads a packet into `request.body`. It answers a bad packet with 400 and
 * one past `maxBytes`, 16 MiB by default, with 413. Requests without a body pass, and so do JSON and
 * forms unless `type` or `field` asks for them. With a `schema`, no body passes unchecked.
 */
export function wddxBody(options?: ReadWddxOptions): WddxMiddleware {
  const settings = resolveBodyOptions(options);
  return (request, response, next) => {
    const contentType = contentTypeOf(request);
    const mayBeEmpty = !/xml|wddx/.test(mediaTypeOf(contentType));
    const isTaken =
      takesType(contentType, settings) &&
      hasBody(request, mayBeEmpty) &&
      canBeRead(request, settings);
    if (!isTaken && settings.schema === undefined) {
      next();
      return;
    }
    const read = async () => {
      const value = isTaken ? await readMessage(request, settings, mayBeEmpty) : NO_BODY;
      if (isTaken) {
        ALREADY_READ.add(request);
        // `_body` tells the parsers of Express 4 that the stream is spent.
        Object.assign(request, { _body: true });
      }
      if (value === NO_BODY) await checkOtherBody(request, settings);
      else Object.assign(request, { body: value });
    };
    void read().then(
      () => next(),
      (error: unknown) => {
        if (!(error instanceof WddxError) || error.status === undefined || response.headersSent) {
          next(error);
          return;
        }
        // The message quotes the request, so a browser must not take it for a page.
        response.setHeader("content-type", "text/plain; charset=utf-8");
        response.setHeader("x-content-type-options", "nosniff");
        sendBytes(response, error.status, encodeUtf8(`${error.code}: ${error.message}\n`));
      },
    );
  };
}

/**
 * Applies the schema to a request without a packet, because the handler trusts `request.body`. That
 * is what an earlier parser made, or `undefined`.
 */
async function checkOtherBody(
  request: NodeMessage,
  { schema, takes }: BodySettings,
): Promise<void> {
  const { method = "", body } = request as { method?: string; body?: unknown };
  const hasContent = hasBody(request, true);
  if (schema === undefined || (!hasContent && READ_ONLY_METHODS.includes(method))) return;
  if (hasContent && !request.readableEnded) {
    request.resume?.();
    throw wrongType(contentTypeOf(request), takes !== undefined);
  }
  try {
    Object.assign(request, { body: await validate(body, schema) });
  } catch (error) {
    const isMismatch = error instanceof WddxError && error.code === "SCHEMA_MISMATCH";
    throw isMismatch ? withDetails(error, { status: 400 }) : error;
  }
}

function takesType(contentType: string | undefined, { takes, field }: BodySettings): boolean {
  if (takes !== undefined) return takes(contentType);
  if (field !== undefined && isForm(contentType)) return true;
  return !FOR_OTHER_PARSERS.test(mediaTypeOf(contentType));
}

function hasBody(request: NodeMessage, mayBeEmpty: boolean): boolean {
  const { "content-length": length, "transfer-encoding": transfer } = request.headers;
  if (length !== undefined) return length !== "0" || !mayBeEmpty;
  // HTTP/2 announces a body with no header, only by leaving its stream open.
  const { stream } = request as { stream?: { endAfterHeaders?: boolean } };
  return transfer !== undefined || stream?.endAfterHeaders === false;
}

function canBeRead(request: NodeMessage, { field }: BodySettings): boolean {
  if (!request.readableEnded) return true;
  return field !== undefined && !ALREADY_READ.has(request) && parsedFormOf(request) !== undefined;
}
