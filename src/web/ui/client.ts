import { Caller, type Reply } from "../../base/remote-calls.js";
import type { Action, View } from "../protocol.js";
import type { Workbench } from "../worker/workbench.js";

/** What every part of the explorer gets: the worker, its latest view, and the way to change that. */
export interface ViewProps {
  readonly client: Client;
  readonly view: View;
  readonly act: (action: Action) => void;
}

/** What the tree and the tables get. `onActivate` is for Enter on a simple value or a cell. */
export type PaneProps = ViewProps & { readonly onActivate: () => void };

/** A worker, started from the URL `script`. Closing it stops any work, and frees its memory. */
export class Client extends Caller<Workbench> {
  private readonly worker: Worker;

  constructor(
    readonly script: string,
    onProgress?: (done: number) => void,
  ) {
    super((request) => this.worker.postMessage(request));
    this.worker = new Worker(script);
    this.worker.onmessage = ({ data }: MessageEvent<Reply | { progress: number }>) => {
      if ("progress" in data) onProgress?.(data.progress);
      else this.waiting.get(data.id)?.(data);
    };
    this.worker.onerror = ({ message }) => {
      for (const [id, settle] of this.waiting)
        settle({ id, failure: { message: message || "The worker failed." } });
    };
  }

  close(): void {
    this.worker.terminate();
    // A reply that is already on its way must not arrive.
    this.waiting.clear();
  }
}
