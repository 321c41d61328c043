/** A failure with a stable `reason`: the node's, or one of this package. */
export class SluiceError extends Error {
  /**
   * @param {string} reason
   * @param {string} message
   * @param {{mayHaveHappened?: boolean, cause?: unknown}} [more]
   */
  constructor(reason, message, { mayHaveHappened = false, ...options } = {}) {
    super(`${message} (${reason})`, options);
    this.reason = reason;
    this.data = { reason, mayHaveHappened };
  }
}

/** @param {unknown} error */
export function reasonOf(error) {
  return error instanceof SluiceError ? error.reason : undefined;
}
