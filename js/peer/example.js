// Opens a channel with a devnet's hub, pays Bob, is paid by him, and closes.
//
//   node example.js PATH/TO/devnet.json
import { parseEther } from "ethers";
import { Chain } from "./chain.js";
import { Channel } from "./channel.js";
import { Connection } from "./connection.js";
import { call, fund, readDevnet } from "./devnet.js";
import { ensure } from "./failures.js";
import { paid } from "./half.js";
import { readInvoice } from "./invoice.js";
import { Key, randomWord } from "./keys.js";
import { Payee } from "./payee.js";
import { pay } from "./payer.js";

/** @import { Node } from "./devnet.js" */

const DEPOSIT = parseEther("100");
const TO_BOB = parseEther("10");
const MAX_FEE = TO_BOB / 100n;
// The hub deposits nothing, so it can pass on only a part of what this peer has paid it.
const FROM_BOB = parseEther("4");
const DISPUTE_TIMEOUT_SECONDS = 2 * 24 * 60 * 60;
const TIME_LIMIT_SECONDS = 60;

let step = "Starting";

/** @param {string} devnetFile */
async function run(devnetFile) {
  const { rpcUrl, asset, hub, bob } = readDevnet(devnetFile);
  const key = new Key(randomWord());

  begin(`Funding ${key.address}`);
  const chain = await Chain.connect(rpcUrl, asset, key);
  await fund(chain, DEPOSIT);

  begin(`Opening a channel with ${hub.address}@${hub.wire}`);
  const connection = await Connection.dial(key, hub.address, hub.wire);
  const payee = new Payee(key, chain, hub.address);
  const decide = payee.decide.bind(payee);
  const channel = await Channel.open(connection, chain, DISPUTE_TIMEOUT_SECONDS, decide);

  begin("Depositing");
  await chain.deposit(channel.parameters, DEPOSIT);
  const { aliceDeposited: deposited } = await chain.confirmedAccount(channel.id);

  begin("Paying Bob");
  const fee = await payBob(channel, bob);

  begin("Being paid by Bob");
  await bePaidByBob(channel, bob, await payee.invoice(FROM_BOB, "from Bob to JavaScript"));

  begin("Closing");
  const payout = await channel.close();
  const [spent, received] = [paid(channel.ownHalf), paid(channel.hubHalf)];
  ensure(payout === deposited - spent + received, `the payout of ${payout} is not what is due`);
  ensure((await chain.balanceOf(key.address)) === payout, "the payout did not reach the wallet");

  connection.shutDown();
  chain.disconnect();
  const address = key.address;
  return { address, channel: channel.id, deposited, paid: spent - fee, fee, received, payout };
}

/**
 * @param {Channel} channel
 * @param {Node} bob
 */
async function payBob(channel, bob) {
  const request = { amount: String(TO_BOB), assetId: channel.chain.asset.token, memo: "café" };
  const invoice = readInvoice((await call(bob, "invoice_create", request)).invoice);
  ensure(invoice.payee === bob.address && invoice.amount === TO_BOB, "Bob made another invoice");
  return pay(channel, invoice, MAX_FEE);
}

/**
 * @param {Channel} channel
 * @param {Node} bob
 * @param {string} invoice
 */
async function bePaidByBob(channel, bob, invoice) {
  const due = paid(channel.hubHalf) + FROM_BOB;
  await Promise.all([
    channel.until(() => paid(channel.hubHalf) >= due),
    call(bob, "pay_send", { invoice }).then(({ status, failure }) =>
      ensure(status === "succeeded", `Bob's payment is ${status}: ${failure?.message}`),
    ),
  ]);
}

/** @param {string} next */
function begin(next) {
  step = next;
  console.log(step);
}

/** @param {any} error */
function fail(error) {
  const cause = error.cause?.message ? ` (${error.cause.message})` : "";
  console.error(`${step} failed: ${error.shortMessage ?? error.message}${cause}`);
  process.exit(1);
}

if (process.argv.length !== 3) {
  console.error("Usage: node example.js PATH/TO/devnet.json");
  process.exit(2);
}
const overdue = new Error(`the example took over ${TIME_LIMIT_SECONDS} seconds`);
const timeLimit = setTimeout(fail, TIME_LIMIT_SECONDS * 1_000, overdue);
const summary = await run(process.argv[2]).catch(fail);
clearTimeout(timeLimit);
console.log(JSON.stringify(summary, (key, value) => (key === "" ? value : String(value))));
