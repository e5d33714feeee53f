/** A call of a method in another thread. */
export interface Request {
  readonly id: number;
  readonly method: string;
  readonly args: readonly unknown[];
}

/** The answer to a `Request`. */
export interface Reply {
  readonly id: number;
  readonly result?: unknown;
  /** The fields of an error, because cloning the error itself would drop its `errno` and `code`. */
  readonly failure?: { readonly message: string };
}

/** Calls the methods of another thread's `Service`. */
export class Caller<Service extends Record<keyof Service, (...args: never[]) => unknown>> {
  /** For each call that has no reply yet, the function that takes it. */
  readonly waiting = new Map<number, (reply: Reply) => void>();
  private lastId = 0;

  constructor(private readonly send: (request: Request) => void) {}

  async call<Method extends keyof Service & string>(
    method: Method,
    ...args: Parameters<Service[Method]>
  ): Promise<Awaited<ReturnType<Service[Method]>>> {
    const id = ++this.lastId;
    this.send({ id, method, args });
    const { result, failure } = await new Promise<Reply>((take) => this.waiting.set(id, take));
    this.waiting.delete(id);
    if (failure !== undefined) throw Object.assign(new Error(), failure);
    return result as Awaited<ReturnType<Service[Method]>>;
  }
}

/** Runs the method that a request names. A result that cannot be sent is a failure too. */
export async function answer(
  service: object,
  { id, method, args }: Request,
  send: (reply: Reply) => void,
): Promise<void> {
  try {
    const call = Reflect.get(service, method) as (...args: unknown[]) => unknown;
    send({ id, result: await call.call(service, ...args) });
  } catch (error) {
    send({ id, failure: { ...(error as Error), message: (error as Error).message } });
  }
}
