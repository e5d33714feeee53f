import { useEffect, useRef, useState } from "preact/hooks";
import type { Choices, Summary } from "../protocol.js";
import { Client } from "./client.js";

/** A file that is open, and how far reading it has come. */
export interface OpenFile {
  readonly file: File;
  readonly client: Client;
  readonly choices: Choices;
  /** Nothing, while it is being read. */
  readonly summary?: Summary | undefined;
  readonly progress?: number | undefined;
  readonly isEdited?: boolean;
  /** Whether there are edits that have not been downloaded. */
  readonly isUnsaved?: boolean;
}

/** The open file, and what can be done to it. */
export interface FileState {
  readonly current: OpenFile | undefined;
  readonly open: (file: File, choices?: Choices) => void;
  readonly choose: (changed: Choices) => void;
  readonly mark: (changed: Pick<OpenFile, "isEdited" | "isUnsaved">) => void;
}

/** Opens one file after another, each in a new worker from the URL `script`. */
export function useFile(script: string): FileState {
  const [current, setCurrent] = useState<OpenFile>();
  const latest = useRef(current);
  const update = (changed: Partial<OpenFile>) => {
    latest.current = { ...(latest.current as OpenFile), ...changed };
    setCurrent(latest.current);
  };
  const read = async (client: Client, choices: Choices, opening?: Promise<void>) => {
    update({ choices, summary: undefined, progress: undefined });
    const summary = await Promise.resolve(opening)
      .then(() => client.call("read", choices))
      .catch(unreadable);
    if (latest.current?.choices === choices) update({ summary });
  };
  useEffect(() => {
    const onLeave = (event: Event) => latest.current?.isUnsaved && event.preventDefault();
    addEventListener("beforeunload", onLeave);
    return () => removeEventListener("beforeunload", onLeave);
  }, []);

  return {
    current,
    mark: update,
    open(file, choices = {}) {
      if (latest.current?.isUnsaved && !confirm("Your edits have not been downloaded. Drop them?"))
        return;
      latest.current?.client.close();
      const client = new Client(script, (progress) => update({ progress }));
      latest.current = { file, client, choices };
      void read(client, choices, client.call("open", file, file.name));
    },
    choose(changed) {
      const { client, choices } = latest.current as OpenFile;
      void read(client, { ...choices, ...changed });
    },
  };
}

function unreadable(error: unknown): Summary {
  const reason = `The browser could not read the file. ${String(error)}`;
  const problems = [{ isError: true, reason, place: "", mends: [] }];
  return { format: "", isList: false, rowCount: 0, problems, problemCount: 1, hidesPackets: false };
}
