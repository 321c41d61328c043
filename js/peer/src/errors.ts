/** Why a call did not do what it was asked to. */
export class SluiceError extends Error {
  override readonly name = "SluiceError";
  /** Stable, and in upper case, such as `INSUFFICIENT_FUNDS`. */
  readonly reason: string;
  /** If false, the call moved no funds and will move none. */
  readonly mayHaveHappened: boolean;

  constructor(
    reason: string,
    message: string,
    { mayHaveHappened = false, cause }: { mayHaveHappened?: boolean; cause?: unknown } = {},
  ) {
    super(message, cause === undefined ? undefined : { cause });
    this.reason = reason;
    this.mayHaveHappened = mayHaveHappened;
  }
}
