// The dialer's end of docs/internals/wire.md: TLS, frames and the handshake.
import { once } from "node:events";
import { connect } from "node:tls";
import { sha256 } from "ethers";
import { handshakeDigest } from "./digests.js";
import { Reason, ensure, refusal } from "./failures.js";
import { addressOf, isSignedBy, randomWord } from "./keys.js";
import { decode, encode, hasKnownMessage } from "./messages.js";

/**
 * @import { TLSSocket } from "node:tls"
 * @import { Key } from "./keys.js"
 * @import { Envelope, Message } from "./messages.js"
 */

const VERSION = 1;
const FEATURES = 0n;
const INSTANCE = randomWord();
const DIALER = 1;
const LISTENER = 2;
const PREFIX_BYTES = 4;
const HANDSHAKE_FRAME_BYTES = 1024;
const FRAME_BYTES = 4 * 1024 * 1024;

export class Connection {
  #socket;
  #unread = Buffer.alloc(0);
  #framesRead = 0;
  /** @type {Envelope[]} */
  #inbox = [];
  /** @type {unknown} */
  #endedBy;
  #wake = () => {};

  /**
   * @param {Key} key
   * @param {string} peer the address that must answer
   * @param {string} endpoint host:port
   */
  static async dial(key, peer, endpoint) {
    const [, host, port] = /^\[?(.+?)]?:(\d+)$/.exec(endpoint) ?? [];
    ensure(host, `${endpoint} is not host:port`);
    // Any certificate will do, because the handshake's Proofs sign its hash.
    const tls = { minVersion: /** @type {const} */ ("TLSv1.3"), rejectUnauthorized: false };
    const socket = connect({ host, port: Number(port), ...tls }).setNoDelay();
    try {
      await once(socket, "secureConnect");
      const connection = new Connection(socket, key, peer);
      await connection.#handshake();
      return connection;
    } catch (error) {
      socket.destroy();
      throw error;
    }
  }

  /**
   * @param {TLSSocket} socket
   * @param {Key} key
   * @param {string} peer
   */
  constructor(socket, key, peer) {
    this.#socket = socket;
    this.key = key;
    this.peer = peer;
    socket.on("data", (bytes) => {
      try {
        this.#read(bytes);
      } catch (error) {
        this.#end(error);
      }
    });
    socket.on("error", (error) => this.#end(error));
    socket.on("close", () => this.#end(new Error("the hub closed the connection")));
  }

  /** @param {Message} message */
  send(message) {
    this.#write({ sender: this.key.address, recipient: this.peer, ...message });
  }

  /**
   * @param {number} timeoutMillis
   * @returns {Promise<Message | undefined>} the next message, or nothing if none comes in time
   */
  async receive(timeoutMillis) {
    const envelope = await this.#next(timeoutMillis);
    if (envelope) {
      ensure(!envelope.hello && !envelope.proof, "the hub repeated its handshake");
      const addressed = envelope.sender === this.peer && envelope.recipient === this.key.address;
      ensure(addressed, "an envelope has another sender or recipient");
    }
    return envelope;
  }

  shutDown() {
    this.#write({ shutdown: { failure: { reason: Reason.SHUTTING_DOWN, detail: "done" } } });
    this.#socket.destroySoon();
  }

  async #handshake() {
    const certificateHash = sha256(this.#socket.getPeerCertificate().raw);
    const nonce = randomWord();
    const versions = { minVersion: VERSION, maxVersion: VERSION, features: FEATURES };
    this.#write({ hello: { ...versions, key: this.key.publicKey, nonce, instance: INSTANCE } });

    const hello = (await this.#next())?.hello;
    ensure(hello, "the hub did not start with Hello");
    ensure(hello.minVersion <= VERSION && VERSION <= hello.maxVersion, "no common wire version");
    ensure(addressOf(hello.key) === this.peer, `another node than ${this.peer} answered`);

    /** @param {number} role */
    const digestOf = (role) =>
      handshakeDigest({
        role,
        dialer: this.key.address,
        listener: this.peer,
        dialerNonce: nonce,
        listenerNonce: hello.nonce,
        certificateHash,
        version: VERSION,
        features: FEATURES & hello.features,
      });
    this.#write({ proof: { signature: this.key.sign(digestOf(DIALER)) } });

    const proof = (await this.#next())?.proof;
    ensure(proof, "the hub sent no Proof");
    ensure(isSignedBy(this.peer, digestOf(LISTENER), proof.signature), "the hub's Proof is wrong");
  }

  /** By default, waits as long as a handshake may take. */
  async #next(timeoutMillis = 20_000) {
    if (this.#inbox.length === 0 && !this.#endedBy) {
      const timer = setTimeout(() => this.#wake(), timeoutMillis);
      await new Promise((resolve) => (this.#wake = () => resolve(undefined)));
      clearTimeout(timer);
    }
    if (this.#inbox.length === 0 && this.#endedBy) {
      throw this.#endedBy;
    }
    return this.#inbox.shift();
  }

  /** @param {Envelope} envelope */
  #write(envelope) {
    const body = encode(envelope);
    const prefix = Buffer.alloc(PREFIX_BYTES);
    prefix.writeUInt32BE(body.length);
    this.#socket.write(Buffer.concat([prefix, body]));
  }

  /** @param {Buffer} bytes */
  #read(bytes) {
    this.#unread = Buffer.concat([this.#unread, bytes]);
    while (this.#unread.length >= PREFIX_BYTES) {
      const length = this.#unread.readUInt32BE();
      const isHelloOrProof = this.#framesRead < 2;
      const limit = isHelloOrProof ? HANDSHAKE_FRAME_BYTES : FRAME_BYTES;
      ensure(length <= limit, `a frame has over ${limit} bytes`);
      const end = PREFIX_BYTES + length;
      if (this.#unread.length < end) {
        return;
      }
      const envelope = decode(this.#unread.subarray(PREFIX_BYTES, end));
      this.#unread = this.#unread.subarray(end);
      this.#framesRead++;
      this.#take(envelope);
    }
  }

  /** @param {Envelope} envelope */
  #take(envelope) {
    if (envelope.shutdown) {
      throw refusal("the hub ended the connection", envelope.shutdown.failure);
    } else if (envelope.ping) {
      this.#write({ pong: {} });
    } else if (!hasKnownMessage(envelope)) {
      ensure(envelope.ignorable, "the hub sent an unknown message");
    } else if (!envelope.pong) {
      this.#inbox.push(envelope);
      this.#wake();
    }
  }

  /** @param {unknown} cause */
  #end(cause) {
    this.#endedBy ??= cause;
    this.#socket.destroy();
    this.#wake();
  }
}
