/**
 * Stops waiting for the work when the signal aborts. The work goes on.
 *
 * @template T
 * @param {Promise<T>} work
 * @param {AbortSignal} signal
 * @returns {Promise<T>}
 */
export function unlessAborted(work, signal) {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    signal.addEventListener("abort", abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
    signal.throwIfAborted();
  });
}

/**
 * Waits before a further try: 20 ms after the first, then twice as long each time, up to a second.
 *
 * @param {number} tries
 */
export function backOff(tries) {
  return new Promise((resolve) => setTimeout(resolve, Math.min(10 * 2 ** tries, 1000)));
}
