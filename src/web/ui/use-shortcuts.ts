import { useLayoutEffect } from "preact/hooks";

/** Runs an action when its key is pressed anywhere but in a field or a dialog. Command counts as Control. */
export function useShortcuts(actions: Readonly<Record<string, (() => unknown) | undefined>>): void {
  useLayoutEffect(() => {
    const onKeyDown = (event: KeyboardEvent) => {
      const { key, ctrlKey, metaKey, target } = event;
      const action = actions[ctrlKey || metaKey ? `Control+${key}` : key];
      const field = (target as Element).closest("input:not([type=checkbox]), select, textarea");
      // A field has no use for Control+S, and the browser would save the page instead of the file.
      const isTyping = field !== null && key !== "s";
      if (action === undefined || isTyping || document.querySelector("dialog")) return;
      event.preventDefault();
      action();
    };
    document.addEventListener("keydown", onKeyDown);
    return () => document.removeEventListener("keydown", onKeyDown);
  });
}
