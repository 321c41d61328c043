// Calls the node's JSON-RPC API. Its URLs are relative, so that it works behind a proxy.
import type { Changes, Reads } from "./api.ts";
import { refuseToken, session, token } from "./token.ts";

export type Params = Record<string, unknown>;

interface Answer {
  id: number;
  result?: unknown;
  error?: { message: string; data?: { reason?: string; mayHaveHappened?: boolean } };
}

const READ_TIMEOUT_MS = 45_000;
const UNREACHABLE = "UNREACHABLE";

export class ApiError extends Error {
  readonly reason: string;
  /** As the node says, and true for a call that got no answer. */
  readonly mayHaveHappened: boolean;

  constructor(reason: string, message: string, mayHaveHappened = true) {
    super(message);
    this.reason = reason;
    this.mayHaveHappened = mayHaveHappened;
  }
}

/** Whether the call that failed with this may have taken effect all the same. */
export const isUncertain = (error: unknown) =>
  !(error instanceof ApiError) || error.mayHaveHappened;

export const explain = (error: unknown) => (error instanceof Error ? error.message : String(error));

/** Asks once. A view uses the store's `live` instead. */
export async function read<M extends keyof Reads>(method: M, params: Params = {}) {
  const [outcome] = await readAll(method, [params]);
  return unwrap(outcome);
}

/** Asks in one request. It gives the answers in order, with an ApiError for each that failed. */
export async function readAll<M extends keyof Reads>(method: M, all: Params[]) {
  return (await post(method, all, AbortSignal.timeout(READ_TIMEOUT_MS))) as (Reads[M] | ApiError)[];
}

/** Has no time limit, since a change may wait for the chain. */
export async function change<M extends keyof Changes>(method: M, params: Params) {
  const [outcome] = await post(method, [params]);
  return unwrap(outcome as Changes[M] | ApiError);
}

function unwrap<Result>(outcome: Result | ApiError): Result {
  if (outcome instanceof ApiError) {
    throw outcome;
  }
  return outcome;
}

async function post(method: string, all: Params[], signal?: AbortSignal): Promise<unknown[]> {
  const calls = all.map((params, id) => ({ jsonrpc: "2.0", id, method, params }));
  try {
    const response = await fetch("rpc", {
      method: "POST",
      headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
      body: JSON.stringify(calls.length === 1 ? calls[0] : calls),
      cache: "no-store",
      signal,
    });
    if (response.status === 401 && session.peek() === "open") {
      refuseToken();
    }
    const body: Answer | Answer[] = await response.json();
    return calls.map(({ id }) =>
      outcomeOf(Array.isArray(body) ? body.find((answer) => answer.id === id) : body),
    );
  } catch {
    return calls.map(() => new ApiError(UNREACHABLE, "The node does not answer."));
  }
}

function outcomeOf(answer: Answer | undefined): unknown {
  if (answer?.result !== undefined) {
    return answer.result;
  }
  const { message, data } = answer?.error ?? {};
  return message
    ? new ApiError(data?.reason ?? "INTERNAL_ERROR", message, data?.mayHaveHappened)
    : new ApiError(UNREACHABLE, "Something other than the node answered.");
}
