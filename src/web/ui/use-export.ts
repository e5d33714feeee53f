import { useLayoutEffect, useState } from "preact/hooks";
import type { Export, ExportFormat, ExportPart } from "../protocol.js";
import { Client } from "./client.js";

/**
 * Converts a part of the open file while `isWanted`, and gives the result when there is one. The
 * work has a worker of its own, so that it can be stopped at once and never holds up the page.
 */
export function useExport(
  client: Client,
  part: ExportPart,
  format: ExportFormat,
  isWanted: boolean,
): Export | undefined {
  const question = JSON.stringify([part, format]);
  const [answer, setAnswer] = useState<{ question: string; result: Export }>();
  useLayoutEffect(() => {
    if (!isWanted) return undefined;
    const exporter = new Client(client.script);
    void client
      .call("exportJob", part)
      .then((job) => exporter.call("export", job, format))
      .catch(failed)
      .then((result) => {
        exporter.close();
        setAnswer({ question, result });
      });
    return () => exporter.close();
  }, [question, isWanted]);
  return answer?.question === question ? answer.result : undefined;
}

function failed(error: unknown): Export {
  const reason = `The browser could not finish: ${String(error)}. Use the wddx command.`;
  return { preview: "", losses: [{ isError: true, reason, place: "", fixes: [] }] };
}
