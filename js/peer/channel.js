// Alice's side of one channel with a hub. It reads messages only inside `until`, one at a time, so
// no two steps ever change it at once.
import { ZeroAddress, concat, dataLength, keccak256, sha256 } from "ethers";
import { fault, checkUpdate } from "./checks.js";
import { channelId, closeDigest, halfDigest } from "./digests.js";
import { Reason, ensure, refusal } from "./failures.js";
import { apply, committed, emptyHalf, lockOf, paid } from "./half.js";
import { addressOf, isSignedBy, randomWord, withParity } from "./keys.js";
import { NO_BYTES } from "./messages.js";

/**
 * @import { Chain } from "./chain.js"
 * @import { Connection } from "./connection.js"
 * @import { Parameters } from "./digests.js"
 * @import { Accept, AddLock, Close, Failure, Half, Lock, Message } from "./messages.js"
 * @import { Operation, Reject, Resolution, SignedHalf, Sync, Update } from "./messages.js"
 *
 * @typedef {{secret: string} | {failure: Failure}} Outcome
 * @typedef {(addLock: AddLock, now: bigint) => Outcome} Payee decides on a co-signed incoming lock
 */

const REPEAT_MILLIS = 2_000;
const PROPOSAL_MILLIS = 30_000;
const RETRIES = 5;

export class Channel {
  #connection;
  #payee;
  #synced = false;
  #highestSigned = 0n;
  /** @type {{update: Update, half: Half, reject?: Reject} | undefined} */
  #inFlight;
  /** @type {{version: bigint, message: Message} | undefined} */
  #lastAnswer;
  /** @type {Map<bigint, Resolution>} how the hub wants this peer's locks ended */
  #hubResolutions = new Map();
  /** @type {Map<bigint, Resolution>} how this peer wants the hub's open locks ended */
  #ownResolutions = new Map();
  /** @type {Close | undefined} */
  #ownClose;
  /** @type {Close | undefined} */
  #hubClose;

  /**
   * @param {Connection} connection
   * @param {Chain} chain
   * @param {number} disputeTimeout in seconds
   * @param {Payee} payee
   */
  static async open(connection, chain, disputeTimeout, payee) {
    const { key, peer } = connection;
    const { ledger, token } = chain.asset;
    const nonce = randomWord();
    const alice = { nonce, key: key.publicKey, payout: key.address };
    connection.send({
      proposal: { ...alice, ledger, disputeTimeoutSeconds: disputeTimeout, assets: [token] },
    });

    let answer;
    do {
      answer = await connection.receive(PROPOSAL_MILLIS);
      ensure(answer, "the hub did not answer the proposal");
      if (answer.proposalRejected?.proposalNonce === nonce) {
        throw refusal("the hub rejected the proposal", answer.proposalRejected.failure);
      }
    } while (answer.proposalAccepted?.proposalNonce !== nonce);

    const bob = answer.proposalAccepted;
    ensure(addressOf(bob.key) === peer, "the hub named another node's key");
    ensure(![ZeroAddress, ledger.contract].includes(bob.payout), "the hub's payout address is bad");
    const parameters = {
      aliceSigner: key.address,
      alicePayout: alice.payout,
      bobSigner: peer,
      bobPayout: bob.payout,
      disputeTimeout,
      salt: keccak256(concat([alice.nonce, bob.nonce])),
    };
    const channel = new Channel(connection, chain, parameters, payee);
    // The hub's reply also shows that it has derived the same id, before any money goes in.
    channel.#sendSync(false);
    await channel.until(() => channel.#synced);
    return channel;
  }

  /**
   * @param {Connection} connection
   * @param {Chain} chain
   * @param {Parameters} parameters
   * @param {Payee} payee
   */
  constructor(connection, chain, parameters, payee) {
    this.#connection = connection;
    this.#payee = payee;
    this.chain = chain;
    this.parameters = parameters;
    this.hub = connection.peer;
    this.id = channelId(chain.asset.ledger, parameters);
    this.ownHalf = emptyHalf(connection.key.address);
    this.hubHalf = emptyHalf(this.hub);
  }

  /**
   * Serves the channel until a condition holds, and repeats whatever waits for an answer.
   *
   * @template T
   * @param {(newest?: Message) => T | false | undefined} condition
   * @param {Message} [request] sent at once, and again with each repeat
   * @returns {Promise<T>}
   */
  async until(condition, request) {
    const sendRequest = () => request && this.#connection.send(request);
    sendRequest();
    let repeatAt = performance.now() + REPEAT_MILLIS;
    let result = condition();
    while (!result) {
      const message = await this.#connection.receive(Math.max(0, repeatAt - performance.now()));
      if (message) {
        await this.#handle(message);
      } else {
        // A Sync makes the hub repeat its unanswered messages, and its reply makes this peer do so.
        this.#sendSync(false);
        sendRequest();
        repeatAt = performance.now() + REPEAT_MILLIS;
      }
      result = condition(message);
    }
    return result;
  }

  /**
   * Adds a lock, and waits until its settling or cancelling is co-signed.
   *
   * @param {Omit<Lock, "id">} terms
   * @param {Omit<AddLock, "lock">} note
   * @returns {Promise<string>} the secret
   */
  async payLock(terms, note) {
    ensure(!this.#ownClose && !this.#hubClose, "the channel is closing");
    const { aliceDeposited } = await this.chain.confirmedAccount(this.id);
    const spendable = aliceDeposited + paid(this.hubHalf) - committed(this.ownHalf);
    ensure(terms.amount <= spendable, `the channel has only ${spendable} to spend`);

    const lock = { ...terms, id: this.ownHalf.lastLockId + 1n };
    await this.#commit({ addLock: { ...note, lock } });
    const { secret, failure } = await this.until(() => this.#hubResolutions.get(lock.id));
    if (failure) {
      await this.#commit({ cancelLock: lock.id });
      throw refusal("the payment failed", failure);
    }
    ensure(secret && (await this.chain.now()) < lock.expiry, "the secret came after the expiry");
    await this.#commit({ settleLock: lock.id });
    return secret;
  }

  /** @returns {Promise<bigint>} this peer's payout, once it is confirmed */
  async close() {
    const { key } = this.#connection;
    ensure(this.ownHalf.locks.length === 0 && !this.#inFlight, "a payment is still open");
    this.#ownClose = { channel: this.id, finalVersion: this.ownHalf.version, signature: NO_BYTES };
    this.#connection.send({ close: this.#ownClose });
    await this.until(() => {
      const { version, locks } = this.hubHalf;
      return this.#hubClose?.finalVersion === version && locks.length === 0;
    });

    await this.chain.now();
    const digest = closeDigest(this.chain.asset.ledger, this.id, this.ownHalf, this.hubHalf);
    this.#ownClose = { ...this.#ownClose, signature: key.sign(digest) };
    this.#connection.send({ close: this.#ownClose });
    const hubSignature = await this.until(() => signatureOf(this.#hubClose));

    const alice = withParity(key.address, digest, this.#ownClose.signature);
    const bob = withParity(this.hub, digest, hubSignature);
    ensure(alice && bob, "the hub's signature on the Close is wrong");
    return this.chain.close(this.parameters, [this.ownHalf, this.hubHalf], [alice, bob]);
  }

  /** @param {Operation} operation */
  async #commit(operation) {
    for (let retries = 0; ; retries++) {
      const reject = await this.#offer([operation]);
      if (!reject) {
        return;
      }
      // The hub still holds the rejected signature, and only a higher version makes it worthless.
      ensure(!(await this.#offer([])), "the hub rejected an empty update");
      if (!reject.retryable || retries === RETRIES) {
        throw refusal("the hub rejected an update", reject.failure);
      }
      // The usual cause is that the hub has not yet seen a block that this peer has.
      await this.chain.nextBlock();
    }
  }

  /**
   * @param {Operation[]} operations
   * @returns {Promise<Reject | undefined>} nothing once the half is co-signed
   */
  async #offer(operations) {
    await this.chain.now();
    const version = ++this.#highestSigned;
    const half = { ...operations.reduce(apply, /** @type {Half} */ (this.ownHalf)), version };
    const signature = this.#connection.key.sign(this.#digestOf(half));
    const baseVersion = this.ownHalf.version;
    const update = { channel: this.id, baseVersion, version, operations, signature };
    this.#inFlight = { update, half };
    this.#connection.send({ update });
    await this.until(() => !this.#inFlight || this.#inFlight.reject);
    const reject = this.#inFlight?.reject;
    this.#inFlight = undefined;
    return reject;
  }

  /** @param {Message} message */
  async #handle({ sync, update, accept, reject, resolve, close }) {
    if ((sync ?? update ?? accept ?? reject ?? resolve ?? close)?.channel !== this.id) {
      return;
    }
    if (sync) {
      this.#onSync(sync);
    } else if (!this.#synced) {
      this.#sendSync(false);
    } else if (update) {
      await this.#onUpdate(update);
    } else if (accept) {
      this.#onAccept(accept);
    } else if (reject && reject.version === this.#inFlight?.update.version) {
      this.#inFlight.reject = reject;
    } else if (resolve) {
      resolve.resolutions.forEach((resolution) => this.#onResolution(resolution));
    } else if (close) {
      this.#hubClose = close;
    }
  }

  /** @param {Sync} sync */
  #onSync({ senderHalf, recipientHalf, reply }) {
    if (this.#isCoSigned(recipientHalf, this.ownHalf.payer, this.hub)) {
      const { version, payeeSignature } = recipientHalf;
      this.#onAccept({ channel: this.id, version, signature: payeeSignature });
      this.#ensureRemembered(recipientHalf, this.ownHalf, this.#highestSigned);
    }
    if (this.#isCoSigned(senderHalf, this.hub, this.ownHalf.payer)) {
      this.#ensureRemembered(senderHalf, this.hubHalf, this.hubHalf.version);
    }
    this.#synced = true;
    if (!reply) {
      this.#sendSync(true);
    }
    if (this.#inFlight) {
      this.#connection.send({ update: this.#inFlight.update });
    }
    this.#sendResolve();
    if (this.#ownClose) {
      this.#connection.send({ close: this.#ownClose });
    }
  }

  /** @param {Update} update */
  async #onUpdate(update) {
    if (update.version === this.#lastAnswer?.version) {
      this.#connection.send(this.#lastAnswer.message);
    }
    if (update.version <= (this.#lastAnswer?.version ?? 0n) || signatureOf(this.#ownClose)) {
      return;
    }
    const { bobDeposited } = await this.chain.confirmedAccount(this.id);
    const now = await this.chain.now();
    const verdict = checkUpdate(this.hubHalf, update, {
      token: this.chain.asset.token,
      funds: bobDeposited + paid(this.ownHalf),
      latestExpiry: now + BigInt(this.parameters.disputeTimeout),
      mayCancel: (lockId) => this.#ownResolutions.get(lockId)?.failure !== undefined,
    });

    const about = { channel: this.id, version: update.version };
    if ("failure" in verdict) {
      this.#answer(update, { reject: { ...about, ...verdict } });
    } else if (!isSignedBy(this.hub, this.#digestOf(verdict), update.signature)) {
      this.#answer(update, { reject: { ...about, ...fault(Reason.BAD_SIGNATURE) } });
    } else {
      const signature = this.#connection.key.sign(this.#digestOf(verdict));
      this.hubHalf = { ...verdict, payerSignature: update.signature, payeeSignature: signature };
      this.#answer(update, { accept: { ...about, signature } });
      this.#resolveIncoming(update.operations, now);
    }
  }

  /**
   * @param {Update} update
   * @param {Message} message
   */
  #answer({ version }, message) {
    this.#lastAnswer = { version, message };
    this.#connection.send(message);
  }

  /**
   * @param {Operation[]} coSigned
   * @param {bigint} now
   */
  #resolveIncoming(coSigned, now) {
    for (const { addLock, settleLock, cancelLock } of coSigned) {
      const ended = settleLock ?? cancelLock;
      if (addLock) {
        const lockId = addLock.lock.id;
        this.#ownResolutions.set(lockId, { lockId, ...this.#payee(addLock, now) });
      } else if (ended !== undefined) {
        this.#ownResolutions.delete(ended);
      }
    }
    this.#sendResolve();
  }

  /** @param {Accept} accept */
  #onAccept({ version, signature }) {
    if (version === this.#inFlight?.update.version) {
      const { half, update } = this.#inFlight;
      ensure(isSignedBy(this.hub, this.#digestOf(half), signature), "the hub's Accept is forged");
      this.ownHalf = { ...half, payerSignature: update.signature, payeeSignature: signature };
      this.#inFlight = undefined;
    }
  }

  /** @param {Resolution} resolution */
  #onResolution(resolution) {
    const { lockId, secret, failure } = resolution;
    const lock = lockOf(this.ownHalf, lockId);
    if (lock) {
      const opens = secret && dataLength(secret) === 32 && sha256(secret) === lock.hash;
      ensure(opens || failure, "the hub sent a wrong secret");
      this.#hubResolutions.set(lockId, resolution);
    }
  }

  /** @param {boolean} reply */
  #sendSync(reply) {
    const halves = { senderHalf: this.ownHalf, recipientHalf: this.hubHalf };
    this.#connection.send({ sync: { channel: this.id, ...halves, reply } });
  }

  #sendResolve() {
    if (this.#ownResolutions.size > 0) {
      const resolutions = [...this.#ownResolutions.values()];
      this.#connection.send({ resolve: { channel: this.id, resolutions } });
    }
  }

  /**
   * Throws if the hub shows a half that this peer does not remember. A full node would freeze.
   *
   * @param {SignedHalf} shown
   * @param {SignedHalf} held
   * @param {bigint} highestSigned
   */
  #ensureRemembered(shown, held, highestSigned) {
    ensure(shown.version <= highestSigned, "the hub holds a half that this peer does not remember");
    ensure(
      shown.version !== held.version || this.#digestOf(shown) === this.#digestOf(held),
      "the hub holds another half of the same version",
    );
  }

  /**
   * @param {SignedHalf} half
   * @param {string} payer
   * @param {string} payee
   */
  #isCoSigned(half, payer, payee) {
    const digest = this.#digestOf(half);
    return (
      half.payer === payer &&
      isSignedBy(payer, digest, half.payerSignature) &&
      isSignedBy(payee, digest, half.payeeSignature)
    );
  }

  /** @param {Half} half */
  #digestOf(half) {
    return halfDigest(this.chain.asset.ledger, this.id, half);
  }
}

/** @param {Close | undefined} close */
function signatureOf(close) {
  return close?.signature === NO_BYTES ? undefined : close?.signature;
}
