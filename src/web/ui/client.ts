import type { Action, Reply, Request, Service, View } from "../protocol.js";

/** What every part of the explorer gets: the worker, its latest view, and the way to change that. */
export interface ViewProps {
  readonly client: Client;
  readonly view: View;
  readonly act: (action: Action) => void;
}

/** What the tree and the tables get. `onActivate` is for Enter on a simple value or a cell. */
export type PaneProps = ViewProps & { readonly onActivate: () => void };

/** A worker, started from the URL `script`. Closing it stops any work, and frees its memory. */
export class Client {
  private readonly worker: Worker;
  private readonly waiting = new Map<number, (reply: Extract<Reply, { id: number }>) => void>();
  private lastId = 0;

  constructor(
    readonly script: string,
    onProgress?: (done: number) => void,
  ) {
    this.worker = new Worker(script);
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("progress" in data) onProgress?.(data.progress);
      else this.waiting.get(data.id)?.(data);
    };
    this.worker.onerror = ({ message }) => {
      for (const [id, settle] of this.waiting)
        settle({ id, failure: message || "The worker failed." });
    };
  }

  call<Method extends keyof Service>(
    method: Method,
    ...args: Parameters<Service[Method]>
  ): Promise<Awaited<ReturnType<Service[Method]>>> {
    const id = ++this.lastId;
    this.worker.postMessage({ id, method, args } satisfies Request);
    return new Promise((resolve, reject) => {
      this.waiting.set(id, ({ result, failure }) => {
        this.waiting.delete(id);
        if (failure === undefined) resolve(result as Awaited<ReturnType<Service[Method]>>);
        else reject(new Error(failure));
      });
    });
  }

  close(): void {
    this.worker.terminate();
    // A reply that is already on its way must not arrive.
    this.waiting.clear();
  }
}
