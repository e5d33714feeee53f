/** What is needed of Node's `ServerResponse`, or of an HTTP/2 response. */
export interface NodeResponse {
  statusCode: number;
  readonly headersSent: boolean;
  hasHeader(name: string): boolean;
  getHeader?(name: string): number | string | readonly string[] | undefined;
  setHeader(name: string, value: string | number): unknown;
  removeHeader?(name: string): unknown;
  end(body: Uint8Array): unknown;
}

/** What is needed besides for a body that is sent in pieces. */
interface WritableResponse extends NodeResponse {
  readonly destroyed?: boolean;
  /** Under HTTP/2, only this knows that the client has left. */
  readonly stream?: {
    readonly closed: boolean;
    on(event: "aborted", listener: () => void): unknown;
  };
  readonly req?: { readonly method?: string };
  write(chunk: Uint8Array): boolean;
  on(event: "close" | "drain", listener: () => void): unknown;
  destroy(error?: unknown): unknown;
}

/** Ends a response with a body. */
export function sendBytes(response: NodeResponse, status: number, body: Uint8Array): void {
  response.statusCode = status;
  response.setHeader("content-length", body.length);
  response.end(body);
}

/**
 * Sends a stream no faster than the client reads, and cancels it if the client leaves. If the
 * stream fails, the response is broken off, so that no client takes it for whole.
 */
export async function sendStream(
  given: NodeResponse,
  status: number,
  body: ReadableStream<Uint8Array>,
): Promise<void> {
  const response = given as WritableResponse;
  const reader = body.getReader();
  let wake = (): void => undefined;
  let isStopped = false;
  const stop = () => {
    isStopped = true;
    wake();
    reader.cancel().catch(() => undefined);
  };
  try {
    response.statusCode = status;
    if (response.hasHeader("content-length")) response.removeHeader?.("content-length");
    response.on("close", stop);
    response.stream?.on("aborted", stop);
    response.on("drain", () => {
      wake();
    });
    const hasLeft = () =>
      isStopped || response.destroyed === true || response.stream?.closed === true;
    while (!hasLeft() && response.req?.method !== "HEAD") {
      const { done, value } = await reader.read();
      if (done || hasLeft()) break;
      if (!response.write(value)) await new Promise<void>((resolve) => (wake = resolve));
    }
    if (hasLeft()) response.destroy();
    else response.end(new Uint8Array());
  } catch (error) {
    response.destroy(error);
    throw error;
  } finally {
    stop();
  }
}
