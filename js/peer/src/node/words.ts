// Failures as their user reads them.
import type { Problem } from "../api.ts";
import { SluiceError } from "../errors.ts";
import type { Failure } from "../rules/values.ts";

export function problemOf({ reason, detail, node }: Failure): Problem {
  const message = detail ? detail[0].toUpperCase() + detail.slice(1) : reason;
  return node ? { reason, message, node } : { reason, message };
}

export const errorOf = (why: Failure): SluiceError =>
  new SluiceError(why.reason, problemOf(why).message);
