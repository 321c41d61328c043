// What payments, withdrawals and fees share.
import type { Amount } from "../api.ts";
import { SluiceError } from "../errors.ts";
import { readAmount } from "../formats/amounts.ts";
import { type Hex, toBytes, toHex } from "../formats/bytes.ts";
import type { Give } from "../rules/draft.ts";
import { type Failure, failure } from "../rules/values.ts";
import { readAmount as readUnits, readFailure } from "../wire/values.ts";
import { type Core, inWords } from "./core.ts";
import type { Entry } from "./history.ts";

const QUESTIONS = { deposit: 1, withdrawal: 2, close: 3 };
const USUAL_FEE_DIVISOR = 20n;

/** An amount that must be in this asset. */
export function unitsIn({ network }: Core, asset: Hex, given: Amount): bigint {
  const read = readAmount(network.assets, given);
  if (read.asset.assetId !== asset) {
    const { symbol } = network.assets.find(({ assetId }) => assetId === asset)!;
    throw new SluiceError(
      "INVALID_AMOUNT",
      `Give this amount in ${symbol}, not in ${read.asset.symbol}`,
    );
  }
  return read.units;
}

/**
 * Stores an entry in one write with what it gives, unless `mayGive` says no to the entry that is
 * there. Resolves with the channel's refusal, which stores nothing.
 */
export async function giveOnce(
  { engine, history }: Core,
  channel: Hex,
  give: Give,
  entry: Entry,
  mayGive: (stored: Entry | undefined) => boolean,
): Promise<Failure | undefined> {
  let refusal: Failure | undefined;
  let isRival;
  do {
    isRival = await engine.run(async (round) => {
      // Another call with this id is in this round, and the next will show what became of it.
      if (round.taken.has(give.payment)) {
        return true;
      }
      if (mayGive(await history.get(give.payment, round))) {
        round.taken.add(give.payment);
        round.tell(channel, give, (why) => (refusal = why) ?? history.put(round, entry));
      }
      return false;
    });
  } while (isRival);
  return refusal;
}

/** What the hub asks today for sending a transaction, or why it will not. */
export async function askFee(
  { hub }: Core,
  channel: Hex,
  asset: Hex,
  what: keyof typeof QUESTIONS,
): Promise<bigint | Failure> {
  if (hub.connected && !hub.takesGaslessQuestions) {
    return failure("NO_GAS", "the hub sends no transactions for others");
  }
  const kind = { case: "feeFor", value: QUESTIONS[what] } as const;
  const value = { channel: toBytes(channel), asset: toBytes(asset), kind };
  return hub.ask({ case: "gaslessQuestion", value }, (answer) => {
    const question = answer.case === "gaslessAnswer" && answer.value.question;
    if (
      question &&
      toHex(question.channel) === channel &&
      toHex(question.asset) === asset &&
      question.kind.value === kind.value
    ) {
      return answer.value.failure ? readFailure(answer.value.failure) : readUnits(answer.value.fee);
    }
    return undefined;
  });
}

/** By default a fee may be 5% of the sum that it moves. */
export function faultOfFee(
  core: Core,
  asset: Hex,
  fee: bigint,
  sum: bigint,
  maxFee: Amount | undefined,
): SluiceError | undefined {
  const limit = maxFee === undefined ? sum / USUAL_FEE_DIVISOR : unitsIn(core, asset, maxFee);
  const [asked, allowed] = [fee, limit].map((units) => inWords(core, asset, units));
  return fee > limit
    ? new SluiceError(
        "FEE_TOO_HIGH",
        `The hub asks ${asked} for sending this, and your limit is ${allowed}. Raise maxFee to pay that`,
      )
    : undefined;
}
