import { encodeUtf8 } from "#platform";
import { WddxError } from "../base/errors.js";
import { isForm, mediaTypeOf } from "./media-type.js";
import { contentTypeOf, parsedFormOf, type NodeMessage } from "./message.js";
import { sendBytes, type NodeResponse } from "./node-response.js";
import { resolveBodyOptions, type BodySettings, type ReadWddxOptions } from "./options.js";
import { NO_BODY, readMessage } from "./read-wddx.js";

/** Middleware for Express, Connect or a plain `node:http` or `node:http2` server. */
export type WddxMiddleware = (
  request: NodeMessage,
  response: NodeResponse,
  next: (error?: unknown) => void,
) => void;

const FOR_OTHER_PARSERS =
  /^(?:multipart\/|application\/(?:x-www-form-urlencoded|(?:[\w.-]+\+)?json)\b)/;

/** Requests whose `body` is a packet's value, which a second middleware must not take for a form. */
const ALREADY_READ = new WeakSet<NodeMessage>();

/**
 * Makes middleware that reads a packet into `request.body`. It answers a bad packet with 400 and
 * one past `maxBytes`, 16 MiB by default, with 413. Requests without a body pass, and so do JSON and
 * forms unless `type` or `field` asks for them.
 */
export function wddxBody(options?: ReadWddxOptions): WddxMiddleware {
  const settings = resolveBodyOptions(options);
  return (request, response, next) => {
    const contentType = contentTypeOf(request);
    const mayBeEmpty = !/xml|wddx/.test(mediaTypeOf(contentType));
    const isTaken = takesType(contentType, settings) && hasBody(request, mayBeEmpty);
    if (!isTaken || !canBeRead(request, settings)) {
      next();
      return;
    }
    void readMessage(request, settings, mayBeEmpty).then(
      (value) => {
        ALREADY_READ.add(request);
        // `_body` tells the parsers of Express 4 that the stream is spent.
        Object.assign(request, { _body: true }, value === NO_BODY ? {} : { body: value });
        next();
      },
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
