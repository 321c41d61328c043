// Keeps the console from asking more of a busy node than it can spare.

const SHORTEST_REST_MS = 500;
const LONGEST_REST_MS = 5_000;
const REST_PER_WORK = 4;

/** @param {number} milliseconds */
export function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * However often the result is called, the task runs one at a time, with a rest that grows with the
 * time that it took, and always once more after the last call.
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
      const rest = REST_PER_WORK * (performance.now() - start);
      await sleep(Math.min(Math.max(rest, SHORTEST_REST_MS), LONGEST_REST_MS));
    }
    running = false;
  };
}
