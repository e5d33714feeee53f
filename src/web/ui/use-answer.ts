import { useLayoutEffect, useState } from "preact/hooks";

/** The latest answer to a question that changes with `inputs`. The one before stays until it comes. */
export function useAnswer<Answer>(
  ask: () => Promise<Answer>,
  inputs: readonly unknown[],
): Answer | undefined {
  const [answer, setAnswer] = useState<Answer>();
  useLayoutEffect(() => {
    let isWanted = true;
    void ask().then((given) => isWanted && setAnswer(given));
    return () => {
      isWanted = false;
    };
  }, inputs);
  return answer;
}
