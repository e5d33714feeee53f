import type { Reply, Request, Service } from "../protocol.js";

/** The worker of one file. Closing it stops any work, and frees the file. */
export class Client {
  private readonly worker: Worker;
  private readonly waiting = new Map<number, (reply: Extract<Reply, { id: number }>) => void>();
  private lastId = 0;

  constructor(script: string, onProgress: (done: number) => void) {
    this.worker = new Worker(script);
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("progress" in data) onProgress(data.progress);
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
  }
}
