// Limits how often the console calls the node, and more so while the node is slow.

const SHORTEST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 5_000;
const PAUSE_PER_WORK = 4;

const CALM_PER_PAUSE = 8;
const LONGEST_CHAIN_PAUSE_MS = 60 * 60_000;

export const sleep = (milliseconds: number) =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * Returns a function that asks for the task to run. Runs never overlap, and one always starts after
 * the last call. The pause between two runs grows with the time that a run took. The task handles
 * its own failures.
 */
export function coalesced(task: () => Promise<unknown>): () => void {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) {
      return;
    }
    running = true;
    while (wanted) {
      wanted = false;
      const start = performance.now();
      await task();
      const pause = PAUSE_PER_WORK * (performance.now() - start);
      await sleep(Math.min(Math.max(pause, SHORTEST_PAUSE_MS), LONGEST_PAUSE_MS));
    }
    running = false;
  };
}

/** The pause before a read that costs the chain's provider, once its answer has long been the same. */
export const chainPauseMs = (unchangedMs: number) =>
  Math.min(unchangedMs / CALM_PER_PAUSE, LONGEST_CHAIN_PAUSE_MS);
