// Limits how often the console calls the node, and more so while the node is slow.

const SHORTEST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 5_000;
const PAUSE_PER_WORK = 4;

const CALM_PER_PAUSE = 10;
const LONGEST_CHAIN_PAUSE_MS = 60 * 60_000;
const AWAY_MS = 30_000;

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

/**
 * Wraps a read that costs requests to the chain's provider. The longer its answer has stayed the
 * same, the longer that answer is given again. A user who returns to the page gets a new one.
 *
 * @template Data
 * @param {() => Promise<Data>} read
 * @returns {() => Promise<Data>}
 */
export function sparingly(read) {
  /** @type {{data: Data, readAt: number, calmSince: number} | undefined} */
  let last;
  let askedAt = 0;
  return async () => {
    const now = Date.now();
    const known = now - askedAt > AWAY_MS ? undefined : last;
    askedAt = now;
    if (known) {
      const pause = Math.min((now - known.calmSince) / CALM_PER_PAUSE, LONGEST_CHAIN_PAUSE_MS);
      if (now - known.readAt < pause) {
        return known.data;
      }
    }
    const data = await read();
    const same = known && JSON.stringify(known.data) === JSON.stringify(data);
    last = { data, readAt: now, calmSince: same ? known.calmSince : now };
    return data;
  };
}
