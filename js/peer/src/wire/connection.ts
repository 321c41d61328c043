// One connection that we have dialled: Noise, frames, the handshake and liveness.
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { concatBytes, utf8ToBytes } from "@noble/hashes/utils";
import { type Envelope, EnvelopeSchema, type Hello } from "../../target/schema/wire_pb.ts";
import { type Hex, randomWord, toBytes, toHex } from "../formats/bytes.ts";
import { type Handshake, handshakeDigest } from "../formats/digests.ts";
import { type Signer, addressOf, isSignedBy } from "../formats/keys.ts";
import { type Socket, platform } from "../platform.ts";
import { type Failure, failure } from "../rules/values.ts";
import { MOST_MESSAGE_BYTES, type Session, TAG_BYTES, initiate } from "./noise.ts";
import {
  type Incoming,
  type Outgoing,
  readFailure,
  readKey,
  readSignature,
  readWord,
  writeFailure,
} from "./values.ts";

const PROLOGUE = utf8ToBytes("sluice");
const VERSION = 1;
const GASLESS = 1n;
const PREFIX_BYTES = 4;
const MOST_FRAME_BYTES = 4 << 20;
const MOST_HANDSHAKE_FRAME_BYTES = 1024;
const CHECK_MILLIS = 5000;
const CHECKS_FOR_A_HANDSHAKE = 4;
const CHECKS_BEFORE_A_PING = 3;
const CHECKS_OF_SILENCE = 6;

export interface Ends {
  signer: Signer;
  /** Random for each start of the peer. */
  instance: Hex;
  listener: Hex;
}

export interface Listener {
  onOpen(): void;
  /** A RangeError from it says that the message is malformed. */
  onMessage(message: Incoming): void;
  onEnd(why: Failure): void;
}

export class Connection {
  readonly #socket: Socket;
  readonly #ends: Ends;
  readonly #listener: Listener;
  readonly #noise = initiate(PROLOGUE);
  readonly #nonce = randomWord();
  readonly #timer = setInterval(() => this.#check(), CHECK_MILLIS);
  #session?: Session;
  #handshake?: Handshake;
  #phase: "handshake" | "open" | "ended" = "handshake";
  #unread: Uint8Array[] = [];
  #unreadBytes = 0;
  #neededBytes = PREFIX_BYTES;
  // Counted in checks and not by the clock, since a browser holds back a hidden page's timers.
  #checksSinceInput = 0;
  #checksSinceOutput = 0;

  constructor(url: string, ends: Ends, listener: Listener) {
    this.#ends = ends;
    this.#listener = listener;
    try {
      this.#socket = platform.dial(url);
    } catch (error) {
      clearInterval(this.#timer);
      throw error;
    }
    const lost = () => this.#end(failure("PEER_OFFLINE", `there is no connection to ${url}`));
    this.#socket.binaryType = "arraybuffer";
    this.#socket.addEventListener("open", () => this.#socket.send(this.#noise.message));
    this.#socket.addEventListener("message", ({ data }) => this.#onData(data));
    this.#socket.addEventListener("close", lost);
    this.#socket.addEventListener("error", lost);
  }

  get isOpen(): boolean {
    return this.#phase === "open";
  }

  get takesGaslessQuestions(): boolean {
    return this.#handshake?.features === GASLESS;
  }

  send(message: Outgoing): void {
    if (this.isOpen) {
      this.#write(message, toBytes(this.#ends.signer.address), toBytes(this.#ends.listener));
    }
  }

  shutDown(reason: string, detail: string): void {
    const why = failure(reason, detail);
    this.#write({ case: "shutdown", value: { failure: writeFailure(why) } });
    this.#end(why);
  }

  #end(why: Failure): void {
    if (this.#phase !== "ended") {
      this.#phase = "ended";
      clearInterval(this.#timer);
      this.#socket.close();
      this.#listener.onEnd(why);
    }
  }

  #check(): void {
    this.#checksSinceInput++;
    this.#checksSinceOutput++;
    if (this.#checksSinceInput > (this.isOpen ? CHECKS_OF_SILENCE : CHECKS_FOR_A_HANDSHAKE)) {
      this.shutDown("TIMED_OUT", "the other end is silent");
    } else if (
      this.isOpen &&
      Math.max(this.#checksSinceInput, this.#checksSinceOutput) >= CHECKS_BEFORE_A_PING
    ) {
      this.#write({ case: "ping", value: {} });
    }
  }

  #write(message: Outgoing, sender?: Uint8Array, recipient?: Uint8Array): void {
    if (!this.#session || this.#phase === "ended") {
      return;
    }
    const ignorable = message.case === "relayed";
    const body = toBinary(
      EnvelopeSchema,
      create(EnvelopeSchema, { sender, recipient, ignorable, message }),
    );
    const frame = concatBytes(new Uint8Array(PREFIX_BYTES), body);
    new DataView(frame.buffer).setUint32(0, body.length);
    const step = MOST_MESSAGE_BYTES - TAG_BYTES;
    for (let at = 0; at < frame.length; at += step) {
      this.#socket.send(this.#session.sending.encrypt(frame.subarray(at, at + step)));
    }
    this.#checksSinceOutput = 0;
  }

  #onData(data: unknown): void {
    if (this.#phase === "ended") {
      return;
    }
    try {
      if (typeof data === "string" || (data as ArrayBuffer).byteLength > MOST_MESSAGE_BYTES) {
        throw new RangeError("that is no Noise message");
      }
      const bytes = new Uint8Array(data as ArrayBuffer);
      if (this.#session) {
        this.#onPlain(this.#session.receiving.decrypt(bytes));
      } else {
        this.#session = this.#noise.finish(bytes);
        this.#sayHello();
      }
    } catch (error) {
      this.shutDown("MALFORMED_MESSAGE", (error as Error).message);
    }
  }

  #onPlain(plain: Uint8Array): void {
    this.#unread.push(plain);
    this.#unreadBytes += plain.length;
    if (this.#unreadBytes < this.#neededBytes) {
      return;
    }
    let bytes = concatBytes(...this.#unread);
    this.#neededBytes = PREFIX_BYTES;
    while (bytes.length >= PREFIX_BYTES && this.#phase !== "ended") {
      const length = new DataView(bytes.buffer, bytes.byteOffset).getUint32(0);
      const end = PREFIX_BYTES + length;
      if (length > (this.isOpen ? MOST_FRAME_BYTES : MOST_HANDSHAKE_FRAME_BYTES)) {
        return this.shutDown("LIMIT_EXCEEDED", "a frame is too long");
      }
      if (bytes.length < end) {
        this.#neededBytes = end;
        break;
      }
      this.#onEnvelope(fromBinary(EnvelopeSchema, bytes.subarray(PREFIX_BYTES, end)));
      bytes = bytes.subarray(end);
    }
    this.#unread = [bytes];
    this.#unreadBytes = bytes.length;
  }

  #onEnvelope({ sender, recipient, ignorable, message }: Envelope): void {
    if (message.case === "shutdown") {
      return this.#end(readFailure(message.value.failure));
    }
    if (!this.isOpen) {
      return this.#onHandshake(message);
    }
    this.#checksSinceInput = 0;
    switch (message.case) {
      case "ping":
        return this.#write({ case: "pong", value: {} });
      case "pong":
        return;
      case "hello":
      case "proof":
        return this.shutDown("UNEXPECTED_MESSAGE", "the handshake is over");
      case undefined:
        return ignorable
          ? undefined
          : this.shutDown("UNKNOWN_MESSAGE", "the message is of no known kind");
      default:
        if (
          toHex(sender) !== this.#ends.listener ||
          toHex(recipient) !== this.#ends.signer.address
        ) {
          return this.shutDown("WRONG_PEER", "an envelope has a wrong address");
        }
        return this.#listener.onMessage(message);
    }
  }

  #sayHello(): void {
    const { signer, instance } = this.#ends;
    const [key, nonce] = [signer.publicKey, this.#nonce].map(toBytes);
    const versions = { minVersion: VERSION, maxVersion: VERSION };
    this.#write({
      case: "hello",
      value: { ...versions, features: GASLESS, key, nonce, instance: toBytes(instance) },
    });
  }

  #onHandshake(message: Incoming): void {
    if (!this.#handshake && message.case === "hello") {
      this.#onHello(message.value);
    } else if (!this.#handshake || message.case !== "proof") {
      this.shutDown("UNEXPECTED_MESSAGE", "the handshake is not over");
    } else if (
      isSignedBy(
        this.#ends.listener,
        handshakeDigest(2, this.#handshake),
        readSignature(message.value.signature),
      )
    ) {
      this.#phase = "open";
      this.#listener.onOpen();
    } else {
      this.shutDown("BAD_SIGNATURE", "the other end cannot prove its key on this connection");
    }
  }

  #onHello({ minVersion, maxVersion, features, key, nonce }: Hello): void {
    const { signer, listener } = this.#ends;
    if (minVersion > VERSION || maxVersion < VERSION) {
      return this.shutDown("UNSUPPORTED_VERSION", `this peer speaks version ${VERSION}`);
    }
    if (addressOf(readKey(key)) !== listener) {
      return this.shutDown("WRONG_PEER", `another node than ${listener} has answered`);
    }
    this.#handshake = {
      dialer: signer.address,
      listener,
      dialerNonce: this.#nonce,
      listenerNonce: readWord(nonce),
      certificateHash: toHex(this.#session!.hash),
      version: VERSION,
      features: features & GASLESS,
    };
    const signature = toBytes(signer.sign(handshakeDigest(1, this.#handshake)));
    this.#write({ case: "proof", value: { signature } });
  }
}
