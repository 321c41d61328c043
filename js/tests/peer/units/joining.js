// What a peer believes of a link, and how it gets its key.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { load, read } from "../internals.js";

const peer = await load("formats/bytes", "formats/join-link", "chain/network", "node/profile");

describe("joining", () => {
  const link = peer.readJoinLink(
    /```\n(sluicejoin1[^`]+)```/.exec(read("docs/reference/join-link.md"))[1],
  );
  const [base] = link.chains;

  it("a link cannot talk a peer on a public chain into unsafe times", async () => {
    const times = {
      confirmations: "0",
      pollMillis: 1,
      margin: 1,
      confirmation: 1,
      staleness: 1e9,
      inclusion: 1,
      lockTime: 1e9,
    };
    const network = await peer.networkOf(
      link.hub,
      { ...base, times, disputeTimeout: 60 },
      undefined,
      [],
      [],
    );
    assert.equal(network.disputeTimeout, 2 * 86_400);
    assert.deepEqual(network.times, peer.PRESETS[8453].times);
    assert.deepEqual(
      network.assets.map(({ symbol, decimals }) => `${symbol} ${decimals}`),
      ["ETH 18", "USDC 6"],
    );
    await assert.rejects(
      peer.networkOf(link.hub, { ...base, disputeTimeout: 15 * 86_400 }, undefined, [], []),
      { reason: "INVALID_LINK" },
    );
    await assert.rejects(peer.checkLedger(base, { codeAt: async () => "0x00" }), {
      reason: "INVALID_LINK",
    });
  });

  it("the presets are those of the manual", () => {
    const rows = read("docs/reference/chains.md")
      .split("\n")
      .map((line) => line.split("|").map((cell) => cell.trim().replaceAll("`", "")));
    const columns = { 1: 2, 11155111: 2, 8453: 3, 84532: 3, 10: 3, 42161: 4, 137: 5 };
    const presets = rows.filter((row) => row[4]?.startsWith("0x"));
    assert.equal(presets.length, Object.keys(peer.PRESETS).length);
    for (const [, , id, coin, usdc] of presets) {
      const cell = (name) => rows.find((row) => row[1] === name)[columns[id]];
      const seconds = (name) => parseInt(cell(name)) * (cell(name).endsWith("h") ? 3600 : 60);
      const { times, ...preset } = peer.PRESETS[id];
      assert.deepEqual(
        [
          preset.coin,
          preset.usdc,
          times.confirmations,
          times.confirmation,
          times.inclusion,
          times.margin,
          times.lockTime,
        ],
        [
          coin,
          usdc.toLowerCase(),
          cell("confirmations"),
          ...["confirmation-time", "inclusion-time", "margin", "lock-time"].map(seconds),
        ],
      );
    }
  });

  it("a wallet always gives the same key, or its user must save one", async () => {
    const { privateKeyToAccount } = await import("viem/accounts");
    const account = privateKeyToAccount(peer.fixed(1, 32));
    const wallet = {
      address: peer.lower(account.address),
      signText: (message) => account.signMessage({ message }),
    };
    const keyOf = (one, options = {}) =>
      peer.keyFor(one, link.hub, { chainId: base.chainId, contract: base.ledger }, options);
    // Funds depend on this value: no release may change it.
    assert.deepEqual(await keyOf(wallet), {
      key: "0x2d1d5792387096a3aab47d39a5a2e0209833128997515b9e629fb3ccc4c5dabc",
      isDerived: true,
    });
    const changing = {
      ...wallet,
      signText: async () => peer.join(peer.randomWord(), peer.randomWord(), "0x1b"),
    };
    await assert.rejects(keyOf(changing), { reason: "KEY_NOT_REPEATABLE" });
    let saved;
    const { key } = await keyOf(changing, { saveKey: (one) => void (saved = one) });
    assert.equal(key, saved);
    assert.equal((await keyOf(changing, { key: saved })).key, key);
  });
});
