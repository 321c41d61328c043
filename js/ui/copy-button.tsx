// Copies a text, and says whether the browser allowed it.
import { useState } from "preact/hooks";

const OUTCOME_MS = 3_000;

export function CopyButton({ label, text, look }: { label: string; text: string; look?: string }) {
  const [outcome, setOutcome] = useState<string>();
  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome("Copied");
    } catch {
      setOutcome("Select the text to copy it");
    }
    setTimeout(() => setOutcome(undefined), OUTCOME_MS);
  }
  return (
    <button type="button" class={look} onClick={copy}>
      {outcome ?? label}
    </button>
  );
}
