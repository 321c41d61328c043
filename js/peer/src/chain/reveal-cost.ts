// What a reveal takes on this chain. The rules weigh every other call as a multiple of it.
import { encodeFunctionData, parseAbi } from "viem";
import { type Hex, join, randomWord } from "../formats/bytes.ts";
import { LEDGER, viewsOf } from "./contracts.ts";
import { type Provider, isRevert } from "./provider.ts";

const OP_STACK_ORACLE = "0x420000000000000000000000000000000000000f";
const ORACLE = parseAbi([
  "function getL1Fee(bytes transaction) view returns (uint256)",
  "function getOperatorFee(uint256 gas) view returns (uint256)",
]);

/** `fees` is what a rollup takes beside the gas, in wei. */
export type RevealCost = Readonly<{ gas: bigint; fees: bigint }>;

export async function measureReveal(provider: Provider, ledger: Hex): Promise<RevealCost> {
  const data = encodeFunctionData({ abi: LEDGER, functionName: "reveal", args: [[randomWord()]] });
  const [estimate, oracleCode] = await Promise.all([
    provider.request<Hex>("eth_estimateGas", { to: ledger, data }),
    provider.codeAt(OP_STACK_ORACLE),
  ]);
  const gas = BigInt(estimate);
  if (oracleCode === "0x") {
    return { gas, fees: 0n };
  }
  const view = viewsOf(provider, ORACLE, OP_STACK_ORACLE);
  const [forData, forOperator] = await Promise.all([
    // The random word stands for the transaction's other fields.
    view("getL1Fee", [join(ledger, randomWord(), data)]),
    // An older oracle has no such fee.
    view("getOperatorFee", [gas]).catch((error) => (isRevert(error) ? 0n : Promise.reject(error))),
  ]);
  return { gas, fees: forData + forOperator };
}
