import { useEffect, useRef, useState } from "preact/hooks";
import type { Choices, Summary } from "../protocol.js";
import { Client } from "./client.js";
import { ROW_HEIGHT } from "./use-viewport.js";

/** A file that is open, and how far reading it has come. */
export interface OpenFile {
  readonly file: File;
  readonly pasted?: string | undefined;
  readonly client: Client;
  readonly choices: Choices;
  /** Absent while the file is being read. */
  readonly summary?: Summary | undefined;
  readonly progress?: number | undefined;
  /** Identifies the content, as in `View`. */
  readonly revision: number;
  /** The revision that was last downloaded. */
  readonly savedRevision: number;
}

/** The open file, and what can be done to it. */
export interface FileState {
  readonly current: OpenFile | undefined;
  readonly open: (source: File | string, choices?: Choices) => void;
  /** Reads the file again with some options changed. */
  readonly choose: (changed: Choices) => void;
  readonly update: (changed: Partial<Pick<OpenFile, "revision" | "savedRevision">>) => void;
}

/** About how much of the window's height the bars above and below the tree take. */
const BARS_HEIGHT = 280;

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
    const screenLines = Math.floor((innerHeight - BARS_HEIGHT) / ROW_HEIGHT);
    const summary = await Promise.resolve(opening)
      .then(() => client.call("read", choices, screenLines))
      .catch(unreadable);
    if (latest.current?.choices === choices) update({ summary });
  };
  const isUnsaved = () => {
    const { revision = 0, savedRevision } = latest.current ?? {};
    return revision !== 0 && revision !== savedRevision;
  };
  useEffect(() => {
    addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault());
  }, []);

  return {
    current,
    update,
    open(source, given) {
      if (isUnsaved() && !confirm("Your edits have not been downloaded. Drop them?")) return;
      latest.current?.client.close();
      const client = new Client(script, (progress) => update({ progress }));
      const pasted = typeof source === "string" ? source : undefined;
      const file = typeof source === "string" ? new File([source], "pasted") : source;
      // Pasted text has been decoded already, whatever its XML declaration says.
      const choices = pasted === undefined ? { ...given } : { ...given, encoding: "utf-8" };
      latest.current = { file, pasted, client, choices, revision: 0, savedRevision: 0 };
      void read(client, choices, client.call("open", file));
    },
    choose(changed) {
      const { client, choices, summary } = latest.current as OpenFile;
      void read(client, { ...choices, ...impliedBy(changed, summary?.isList), ...changed });
    },
  };
}

/** The options that have to change with others, because they need or exclude each other. */
function impliedBy(changed: Choices, isList: boolean | undefined): Choices {
  if (changed.strict) return { recover: false };
  // Recovering a dump as a whole would find only its first packet.
  if (changed.recover) return isList ? { strict: false, all: true } : { strict: false };
  if (changed.in ?? changed.only ?? changed.except) return { all: true };
  if (changed.from === "wddx" || changed.from === "php-serialize") return { all: isList };
  return changed.from ? { all: undefined } : {};
}

function unreadable(error: unknown): Summary {
  const reason = `The browser could not read the file. ${String(error)}`;
  const problems = [{ isError: true, reason, place: "", fixes: [] }];
  return { facts: [], isList: false, problems, problemCount: 1, hidesPackets: false };
}
