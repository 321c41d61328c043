// Limits how often the console calls the node, and more so while the node is slow.

const SHORTEST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 5_000;
const PAUSE_PER_WORK = 4;

/** @param {number} milliseconds */
export function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * Returns a function that asks for the task to run. Runs never overlap, and one always starts after
 * the last call. The pause between two runs grows with the time that a run took.
 *
 * @param {() => Promise<void>} task which handles its own failures
 */
export function coalesced(task) {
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
