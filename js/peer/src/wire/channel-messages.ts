// The messages of an open channel, to and from the schema's.
import * as Wire from "../../target/schema/wire_pb.ts";
import { type Hex, toBytes, toHex } from "../formats/bytes.ts";
import {
  type ChannelMessage,
  MOST_LOCKS,
  MOST_OPERATIONS,
  type Operation,
  type Resolution,
} from "../rules/values.ts";
import {
  type Incoming,
  type Outgoing,
  atMost,
  check,
  readAddress,
  readAmount,
  readCount,
  readFailure,
  readHalf,
  readLock,
  readSignature,
  readStop,
  readTime,
  readWord,
  writeAmount,
  writeFailure,
  writeHalf,
  writeLock,
  writeStop,
} from "./values.ts";

const { INVOICE, TRANSFER } = Wire.AddLock_Purpose;
const MOST_HOPS = 8;
const MOST_PAYEE_BYTES = 256;
const MOST_META_BYTES = 2048;

export function readChannelMessage(
  from: Incoming,
): { channel: Hex; message: ChannelMessage } | undefined {
  const message = read(from);
  return message && { channel: readWord((from.value as Wire.Update).channel), message };
}

function read({ case: kind, value }: Incoming): ChannelMessage | undefined {
  switch (kind) {
    case "update":
      return {
        type: "Update",
        baseVersion: readCount(value.baseVersion),
        version: readCount(value.version),
        operations: atMost(MOST_OPERATIONS, value.operations).map(readOperation),
        signature: readSignature(value.signature),
      };
    case "accept":
      return { type: "Accept", version: value.version, signature: readSignature(value.signature) };
    case "reject": {
      const { version, operation, retryable } = value;
      return { type: "Reject", version, operation, failure: readFailure(value.failure), retryable };
    }
    case "resolve":
      return {
        type: "Resolve",
        resolutions: atMost(MOST_LOCKS, value.resolutions).map(readResolution),
      };
    case "sync":
      return {
        type: "Sync",
        senderHalf: readHalf(value.senderHalf),
        recipientHalf: readHalf(value.recipientHalf),
        reply: value.reply,
      };
    case "close":
      return {
        type: "Close",
        finalVersion: readCount(value.finalVersion),
        signature: value.signature.length === 0 ? undefined : readSignature(value.signature),
        feePaid: value.feePaid,
      };
    default:
      return undefined;
  }
}

function readResolution({ lockId, outcome }: Wire.Resolution): Resolution {
  return {
    lockId,
    outcome:
      outcome.case === "secret"
        ? { secret: readWord(outcome.value) }
        : { failure: readFailure(outcome.value) },
  };
}

function readOperation({ kind: { case: kind, value } }: Wire.Operation): Operation {
  switch (kind) {
    case "addLock":
      check(
        value.purpose === INVOICE || value.purpose === TRANSFER,
        "a lock has an unknown purpose",
      );
      return {
        type: "AddLock",
        lock: readLock(value.lock),
        note: {
          purpose: value.purpose === INVOICE ? "INVOICE" : "TRANSFER",
          route: atMost(MOST_HOPS, value.route).map((hop) => ({
            ...readStop(hop),
            amount: readAmount(hop.amount),
            expiry: readTime(hop.expiry),
          })),
          payeeData: toHex(atMost(MOST_PAYEE_BYTES, value.payeeData)),
          meta: atMost(MOST_META_BYTES, value.meta),
        },
      };
    case "settleLock":
      return { type: "SettleLock", lockId: value };
    case "cancelLock":
      return { type: "CancelLock", lockId: value };
    case "pay":
      return { type: "Pay", asset: readAddress(value.asset), amount: readAmount(value.amount) };
    case "withdraw": {
      const fee = value.fee && readAmount(value.fee);
      return {
        type: "Withdraw",
        asset: readAddress(value.asset),
        amount: readAmount(value.amount),
        fee,
      };
    }
    default:
      throw new RangeError("an operation is of no known kind");
  }
}

export function writeChannelMessage(id: Hex, message: ChannelMessage): Outgoing {
  const channel = toBytes(id);
  switch (message.type) {
    case "Update": {
      const { baseVersion, version } = message;
      const operations = message.operations.map((one) => ({ kind: writeOperation(one) }));
      const signature = toBytes(message.signature);
      return { case: "update", value: { channel, baseVersion, version, operations, signature } };
    }
    case "Accept":
      return {
        case: "accept",
        value: { channel, version: message.version, signature: toBytes(message.signature) },
      };
    case "Reject": {
      const { version, operation, retryable } = message;
      const failure = writeFailure(message.failure);
      return { case: "reject", value: { channel, version, operation, failure, retryable } };
    }
    case "Resolve": {
      const resolutions = message.resolutions.map(({ lockId, outcome }) => ({
        lockId,
        outcome: outcome.secret
          ? ({ case: "secret", value: toBytes(outcome.secret) } as const)
          : ({ case: "failure", value: writeFailure(outcome.failure) } as const),
      }));
      return { case: "resolve", value: { channel, resolutions } };
    }
    case "Sync": {
      const [senderHalf, recipientHalf] = [message.senderHalf, message.recipientHalf].map(
        writeHalf,
      );
      return { case: "sync", value: { channel, senderHalf, recipientHalf, reply: message.reply } };
    }
    case "Close": {
      const { finalVersion, feePaid } = message;
      const signature = message.signature && toBytes(message.signature);
      return { case: "close", value: { channel, finalVersion, signature, feePaid } };
    }
    case "SubmitWithdrawal": {
      const { payer, asset, fromTotal, toTotal, recipient, fee } = message.withdrawal;
      const withdrawal = {
        payer: toBytes(payer),
        asset: toBytes(asset),
        fromTotal: writeAmount(fromTotal),
        toTotal: writeAmount(toTotal),
        recipient: toBytes(recipient),
        fee: writeAmount(fee),
      };
      return {
        case: "submitWithdrawal",
        value: { channel, withdrawal, signature: toBytes(message.signature) },
      };
    }
  }
}

function writeOperation(operation: Operation) {
  switch (operation.type) {
    case "AddLock": {
      const { purpose, route, payeeData, meta } = operation.note;
      const value = {
        lock: writeLock(operation.lock),
        purpose: purpose === "INVOICE" ? INVOICE : TRANSFER,
        route: route.map((hop) => ({
          ...writeStop(hop),
          amount: writeAmount(hop.amount),
          expiry: BigInt(hop.expiry),
        })),
        payeeData: toBytes(payeeData),
        meta,
      };
      return { case: "addLock", value } as const;
    }
    case "SettleLock":
      return { case: "settleLock", value: operation.lockId } as const;
    case "CancelLock":
      return { case: "cancelLock", value: operation.lockId } as const;
    case "Pay":
      return {
        case: "pay",
        value: { asset: toBytes(operation.asset), amount: writeAmount(operation.amount) },
      } as const;
    case "Withdraw": {
      const fee = operation.fee === undefined ? undefined : writeAmount(operation.fee);
      const value = { asset: toBytes(operation.asset), amount: writeAmount(operation.amount), fee };
      return { case: "withdraw", value } as const;
    }
  }
}
