import { createDecoder, encodeUtf8 } from "#platform";
import { utf8Length } from "../base/bytes.js";
import { WddxError, withDetails } from "../base/errors.js";
import { explainLongString } from "../base/limits.js";
import { clip, printable, quote } from "../base/printable.js";
import { reasonOf, wording, theOption } from "../base/wording.js";
import type { WddxNode } from "../objects/node.js";
import type { WddxValue } from "../objects/value.js";
import { deserialize } from "../read/deserialize.js";
import { parse } from "../read/parse.js";
import { validate, type SchemaOption } from "../read/standard-schema.js";
import { bodyChunks, readBody } from "./body.js";
import { fieldOf, parsedFieldOf } from "./form.js";
import { charsetOf, encodingFor, isForm, mediaTypeOf } from "./media-type.js";
import { messageOf, type AnyMessage, type Message } from "./message.js";
import { resolveBodyOptions, type BodySettings, type ReadWddxOptions } from "./options.js";

/** What `readMessage` gives for an empty body, if there may be one. */
export const NO_BODY = Symbol("no body");

const EXCERPT_LENGTH = 200;

/** Reads the packet in a request or a reply as data objects. */
export function readWddx(
  given: AnyMessage,
  options: ReadWddxOptions & { dataObjects: true },
): Promise<WddxNode>;
/**
 * Reads the packet in a request or a reply, in the charset that it names. Without the `type`
 * option, its media type does not matter.
 *
 * @throws WddxError whose `status` is that of a reply, or the one to answer a bad request with.
 */
export function readWddx<Value = WddxValue>(
  given: AnyMessage,
  options?: Omit<ReadWddxOptions, "schema"> & SchemaOption<Value>,
): Promise<Value>;
export async function readWddx(given: AnyMessage, options?: ReadWddxOptions): Promise<unknown> {
  return await readMessage(given, resolveBodyOptions(options), false);
}

/** The work of `readWddx`, with options that are already checked. */
export async function readMessage(
  given: AnyMessage,
  settings: BodySettings,
  mayBeEmpty: boolean,
): Promise<unknown> {
  const { field, signal, takes } = settings;
  const message = messageOf(given, field !== undefined);
  const { status, fields, contentType } = message;
  try {
    if (status !== undefined && (status < 200 || status > 299))
      throw await failedReply(message, signal);
    if (takes?.(contentType) === false) throw wrongType(contentType);
    if (field !== undefined && fields !== undefined) {
      const text = parsedFieldOf(fields, field);
      checkDecoded(text, undefined, "Read it before any other body parser.");
      return await valueOf(text, settings);
    }
    if (typeof message.body === "string") {
      const advice = 'Ask axios for responseType: "arraybuffer".';
      checkDecoded(message.body, message.header("content-length"), advice);
    }
    const body = await readBody(message, settings);
    return mayBeEmpty && body.length === 0 ? NO_BODY : await parseBody(body, contentType, settings);
  } catch (thrown) {
    message.discard();
    const error = explainLongString(thrown);
    if (!(error instanceof WddxError) || error.code === "INVALID_ARGUMENT") throw error;
    throw withDetails(error, { status: status ?? error.status ?? 400 });
  }
}

async function parseBody(
  body: string | Uint8Array,
  contentType: string | undefined = "",
  settings: BodySettings,
): Promise<unknown> {
  const { field, encoding } = settings;
  const { content, charset } =
    field !== undefined && isForm(contentType)
      ? fieldOf(typeof body === "string" ? encodeUtf8(body) : body, contentType, field)
      : { content: body, charset: charsetOf(contentType) };
  try {
    return await valueOf(content, { ...settings, encoding: encoding ?? encodingFor(charset) });
  } catch (error) {
    const isNoPacket = error instanceof WddxError && error.code === "NOT_WDDX";
    if (!isNoPacket || field !== undefined || !isForm(contentType)) throw error;
    const reason = wording`${reasonOf(error)} If it is in a field of this form, name that with ${theOption("field")}.`;
    throw new WddxError(error.code, reason, error);
  }
}

function valueOf(input: string | Uint8Array, settings: BodySettings): Promise<unknown> {
  const { schema, ...options } = settings;
  const read = settings.dataObjects ? deserialize : parse;
  return validate(read(input, options), schema);
}

/** Others decode as UTF-8, and put U+FFFD for what is not. Only the length can show it to be real. */
function checkDecoded(text: string, sentLength: string | undefined, advice: string): void {
  const offset = text.indexOf("\ufffd");
  if (offset < 0 || Number(sentLength) === utf8Length(text)) return;
  const reason = `The body was already decoded, and has U+FFFD where a character may be lost. ${advice}`;
  throw new WddxError("INVALID_ENCODING", reason, { offset });
}

/** The error for a body whose media type is not taken. */
export function wrongType(contentType: string | undefined, hasTypeOption = true): WddxError {
  const name = mediaTypeOf(contentType);
  const found = name === "" ? "no Content-Type" : `the media type ${quote(name)}`;
  const wanted = hasTypeOption
    ? wording`one that ${theOption("type")} names`
    : "a packet as text/xml";
  return new WddxError("NOT_WDDX", wording`The body has ${found}. Send ${wanted}.`, {
    status: 415,
  });
}

async function failedReply(message: Message, signal: AbortSignal | undefined): Promise<WddxError> {
  const decoder = createDecoder("utf-8", false);
  let start = "";
  try {
    for await (const chunk of bodyChunks(message, { maxBytes: Infinity, signal })) {
      start += typeof chunk === "string" ? chunk : decoder.decode(chunk, { stream: true });
      if (start.length >= EXCERPT_LENGTH) break;
    }
  } catch {
    // The status is the news; the excerpt is only a help.
  }
  const answer = `${message.status} ${printable(clip(message.statusText))}`.trim();
  const excerpt = printable(clip(start.replace(/\s+/g, " ").trim(), EXCERPT_LENGTH));
  const reason = `The server answered ${answer} instead of a packet. Check the address, and the server's log.`;
  return new WddxError("HTTP_ERROR", reason, { excerpt });
}
