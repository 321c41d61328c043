// A peer on another device, or with old data.
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { it } from "node:test";
import { promisify } from "node:util";
import {
  directory,
  fork,
  invoiceOfBob,
  main,
  newDirectory,
  newWallet,
  password,
  tst,
  until,
} from "../devnet.js";
import {
  funded,
  linkToNobody,
  open,
  passDeadline,
  payBob,
  sellToAlice,
  spendable,
  whenCurrent,
} from "../peers.js";

async function startTower(test, sluice) {
  const run = promisify(execFile);
  const home = join(newDirectory(), "tower");
  const [, address] = /^Address\s+(\S+)/m.exec(
    (await run(sluice, ["devnet", "home", home, "--dir", directory])).stdout,
  );
  const ports = [0, 1].map(() => createServer().listen(0, "127.0.0.1"));
  await Promise.all(ports.map((server) => once(server, "listening")));
  const [wire, web] = ports.map((server) => `127.0.0.1:${server.address().port}`);
  return (client) => {
    ports.forEach((server) => server.close());
    const options = ["--listen", wire, "--client", client, "--password-file", password];
    const env = { ...process.env, SLUICE_CONF_WIRE_LISTEN_WEB: web };
    const tower = spawn(sluice, ["--home", home, "watchtower", ...options], {
      env,
      stdio: "ignore",
    });
    test.after(() => tower.kill("SIGKILL"));
    return `${address}@ws://${web}/`;
  };
}

export function recovery(sluice, isFull) {
  it("finds a channel that another device has opened since it last looked", async (test) => {
    const { wallet } = await newWallet();
    const options = { wallet, directory: newDirectory() };
    const early = await open(test, options);
    await until(() => !early.status().searching);
    await early.stop();
    const other = await open(test, { wallet, directory: newDirectory() });
    await other.deposit("50 TST");
    await other.stop();

    const back = await open(test, { ...options, link: await linkToNobody(test) });
    await until(() => !back.status().searching);
    assert.deepEqual([back.status().channel, spendable(back)], ["frozen", tst(50)]);
  });

  it("recovers from the wallet and a watchtower alone", { skip: !isFull }, async (test) => {
    const [{ wallet, peer }, towerFor] = await Promise.all([funded(test), startTower(test, sluice)]);
    const watchtower = towerFor(peer.address);
    await peer.useWatchtower(watchtower);
    await payBob(peer, 10);
    await sellToAlice(peer, 3);
    await until(() => peer.status().watchtower === "ready");
    assert.deepEqual((await whenCurrent(peer)).warnings, []);
    await peer.stop();

    const copy = await fork(test);
    const found = await open(test, {
      wallet,
      directory: newDirectory(),
      link: await linkToNobody(test),
      rpcUrl: copy.rpcUrl,
    });
    await until(() => !found.status().searching);
    assert.equal(found.status().channel, "frozen");
    await assert.rejects(found.closeChannel({ force: true }), { reason: "NO_GAS" });
    await found.useWatchtower(watchtower);
    await until(() => spendable(found) === tst(43) - tst(0.01));
    await copy.giveGas(wallet.address);
    await Promise.all([found.closeChannel({ force: true }), passDeadline(found, copy)]);
    assert.equal(await copy.tokensOf(wallet.address), tst(93) - tst(0.01));
  });

  it("with a restored directory only closes, and pays no older invoice", async (test) => {
    const { wallet, options, peer } = await funded(test);
    await peer.stop();
    const backup = newDirectory();
    cpSync(options.directory, backup, { recursive: true });
    const later = await open(test, options);
    const { invoice } = await invoiceOfBob(tst(10));
    await later.pay(invoice);
    await later.stop();

    const restored = await open(test, { wallet, directory: backup });
    assert.equal(restored.status().channel, "frozen");
    await assert.rejects(restored.pay(invoice), { reason: "HISTORY_LOST" });
    await assert.rejects(payBob(restored, 1), { reason: "CHANNEL_NOT_OPEN" });
    await restored.closeChannel();
    assert.equal(await main.tokensOf(wallet.address), tst(90) - tst(0.01));
  });
}
