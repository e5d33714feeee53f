import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Export, ExportFormat, ExportPart } from "../protocol.js";
import { Client } from "./client.js";

/**
 * Converts a part of the open file, and gives the result when there is one. The work has a worker
 * of its own, so that it can be stopped at once and never holds up the page.
 */
export function useExport(
  client: Client,
  part: ExportPart,
  format: ExportFormat,
): { result: Export | undefined; isStopped: boolean; toggleStop: () => void } {
  const question = JSON.stringify([part, format]);
  // Choosing something else starts the work again.
  const [stoppedQuestion, stop] = useState<string>();
  const isStopped = stoppedQuestion === question;
  const [answer, setAnswer] = useState<{ question: string; result: Export }>();
  // A worker that has finished is kept, because it has the part parsed for the next format.
  const idle = useRef<{ exporter: Client; part: ExportPart }>(undefined);
  useLayoutEffect(() => () => idle.current?.exporter.close(), []);
  useLayoutEffect(() => {
    if (isStopped) return undefined;
    const kept = idle.current?.part === part ? idle.current.exporter : undefined;
    if (kept === undefined) idle.current?.exporter.close();
    idle.current = undefined;
    const exporter = kept ?? new Client(client.script);
    void Promise.resolve(kept ? undefined : client.call("exportJob", part))
      .then((job) => exporter.call("export", job, format))
      .then((result) => {
        idle.current = { exporter, part };
        return result;
      }, failed)
      .then((result) => setAnswer({ question, result }));
    return () => {
      if (idle.current?.exporter !== exporter) exporter.close();
    };
  }, [question, isStopped]);
  const result = answer?.question === question ? answer.result : undefined;
  return { result, isStopped, toggleStop: () => stop(isStopped ? undefined : question) };
}

function failed(error: unknown): Export {
  const reason = `The browser could not finish: ${String(error)}. Use the wddx command.`;
  return { preview: "", losses: [{ isError: true, reason, place: "", fixes: [] }] };
}
