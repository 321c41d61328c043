// Calls the node's JSON-RPC API. Its URLs are relative, so that it works behind a proxy.

const READ_TIMEOUT_MS = 45_000;
const UNREACHABLE = "UNREACHABLE";

export class ApiError extends Error {
  /**
   * @param {string} reason
   * @param {string} message
   * @param {boolean} [mayHaveHappened] as the node says; true for a call that got no answer
   */
  constructor(reason, message, mayHaveHappened = true) {
    super(message);
    this.reason = reason;
    this.mayHaveHappened = mayHaveHappened;
  }
}

/**
 * Whether the call that failed with this may have taken effect all the same.
 *
 * @param {unknown} error
 */
export function isUncertain(error) {
  return !(error instanceof ApiError) || error.mayHaveHappened;
}

/** @param {unknown} error */
export function explain(error) {
  if (error instanceof ApiError && error.reason === "FORBIDDEN") {
    return `This token is read-only, or lacks the scope for this. The node says: ${error.message}`;
  }
  return error instanceof Error ? error.message : String(error);
}

export class Client {
  #token;
  #onUnauthorized;

  /**
   * @param {string} token
   * @param {AbortSignal} signal ends every call, at sign-out
   * @param {() => void} onUnauthorized
   */
  constructor(token, signal, onUnauthorized) {
    this.#token = token;
    this.#onUnauthorized = onUnauthorized;
    this.signal = signal;
  }

  /**
   * @param {string} method one that changes nothing
   * @param {object} params
   */
  async read(method, params = {}) {
    return resultOf(await this.#post(request(method, params, 0), this.#impatient()));
  }

  /**
   * Has no time limit, since a change may wait for the chain.
   *
   * @param {string} method
   * @param {object} params
   */
  async change(method, params) {
    return resultOf(await this.#post(request(method, params, 0), this.signal));
  }

  /**
   * @param {[method: string, params: object][]} calls
   * @returns {Promise<any[]>} in their order, with an ApiError for each that failed
   */
  async readAll(calls) {
    if (calls.length === 0) {
      return [];
    }
    const batch = calls.map(([method, params], id) => request(method, params, id));
    const answers = await this.#post(batch, this.#impatient());
    if (!Array.isArray(answers)) {
      throw errorOf(answers);
    }
    return answers
      .sort((a, b) => a.id - b.id)
      .map((answer) => ("result" in answer ? answer.result : errorOf(answer)));
  }

  /** @returns {Promise<{live: boolean, ready: boolean}>} */
  health() {
    return this.#fetch("health", { signal: this.#impatient() });
  }

  #impatient() {
    return AbortSignal.any([this.signal, AbortSignal.timeout(READ_TIMEOUT_MS)]);
  }

  /**
   * @param {object} body
   * @param {AbortSignal} signal
   */
  #post(body, signal) {
    const headers = { authorization: `Bearer ${this.#token}`, "content-type": "application/json" };
    return this.#fetch("rpc", { method: "POST", headers, body: JSON.stringify(body), signal });
  }

  /**
   * @param {string} url
   * @param {RequestInit} options
   */
  async #fetch(url, options) {
    try {
      const response = await fetch(url, { ...options, cache: "no-store" });
      if (response.status === 401 && !this.signal.aborted) {
        this.#onUnauthorized();
      }
      return await response.json();
    } catch {
      throw new ApiError(UNREACHABLE, "The node does not answer.");
    }
  }
}

/** @type {(method: string, params: object, id: number) => object} */
const request = (method, params, id) => ({ jsonrpc: "2.0", id, method, params });

/** @param {any} answer */
function resultOf(answer) {
  if (answer?.result === undefined) {
    throw errorOf(answer);
  }
  return answer.result;
}

/** @param {any} answer */
function errorOf(answer) {
  const { message, data } = answer?.error ?? {};
  return message
    ? new ApiError(data?.reason ?? "INTERNAL_ERROR", message, data?.mayHaveHappened)
    : new ApiError(UNREACHABLE, "Something other than the node answered.");
}
