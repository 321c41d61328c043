// The data file of a peer in Node.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, it } from "node:test";
import { load } from "../internals.js";
import { fresh } from "./scratch.js";

const peer = await load("store/file-store");

describe("the file store", () => {
  const withStore = async (directory, use) => {
    const store = await peer.FileStore.open(directory);
    return Promise.resolve(use(store)).finally(() => store.close());
  };
  const write = (directory, ...values) =>
    withStore(directory, async (store) => {
      for (const value of values) {
        await store.write(
          new Map([
            ["one", value],
            ["other", value],
          ]),
        );
      }
    });
  const placeOf = (one) => withStore(one, (store) => store.place);
  const valuesIn = (directory) =>
    withStore(directory, (store) => Promise.all([store.get("one"), store.get("other")]));

  it("drops a write that was cut off, whole, and refuses damage before the last", async () => {
    const directory = fresh();
    const file = join(directory, "peer.data");
    await write(directory, 1n, 2n);
    const bytes = fs.readFileSync(file);
    for (let length = bytes.length / 2; length < bytes.length; length += 5) {
      fs.writeFileSync(file, bytes.subarray(0, length));
      assert.deepEqual(await valuesIn(directory), [1n, 1n]);
    }
    await write(directory, 3n);
    assert.deepEqual(await valuesIn(directory), [3n, 3n]);
    for (const at of [0, 20]) {
      fs.writeFileSync(file, bytes.with(at, 0x55));
      await assert.rejects(valuesIn(directory), { reason: "STORAGE_FAILED" });
    }
    assert.equal(fs.statSync(file).mode & 0o077, 0);
  });

  it("stays small, keeps its place through that, and has another in a copy", async () => {
    const [directory, copy] = [fresh(), fresh()];
    const place = await placeOf(directory);
    await withStore(directory, (store) => store.write(new Map([["old", new Map([[1n, 2]])]])));
    await write(
      directory,
      ...Array.from({ length: 24 }, (_, at) => String(at % 10).repeat(1 << 20)),
    );
    assert.ok(fs.statSync(join(directory, "peer.data")).size < 20 << 20);
    assert.equal((await valuesIn(directory))[1][0], "3");
    assert.deepEqual(await withStore(directory, (store) => store.get("old")), new Map([[1n, 2]]));
    assert.equal(await placeOf(directory), place);
    fs.cpSync(directory, copy, { recursive: true });
    assert.notEqual(await placeOf(copy), place);
  });

  it("counts as a copy once it has lost a complete write, but not a torn one", async () => {
    const change = (file, how) => fs.writeFileSync(file, how(fs.readFileSync(file)));
    const harms = {
      torn: (file) => change(file, (bytes) => Buffer.concat([bytes, bytes.subarray(0, 20)])),
      cut: (file) => change(file, (bytes) => bytes.subarray(0, -1)),
      damaged: (file) => change(file, (bytes) => bytes.with(-1, 0x55)),
      emptied: (file) => fs.truncateSync(file),
      restored: (file, backup) => fs.copyFileSync(join(backup, "peer.data"), file),
      overwritten: (file, backup) => execFileSync("cp", ["-R", `${backup}/.`, join(file, "..")]),
    };
    for (const [name, harm] of Object.entries(harms)) {
      const [directory, backup] = [fresh(), fresh()];
      fs.writeFileSync(join(directory, "peer.data.place"), "");
      fs.utimesSync(join(directory, "peer.data.place"), 1, 1);
      await write(directory, 1n);
      fs.cpSync(directory, backup, { recursive: true });
      await write(directory, 2n);
      const place = await placeOf(directory);
      harm(join(directory, "peer.data"), backup);
      const harmed = await placeOf(directory);
      assert.equal(harmed === place, name === "torn", name);
      assert.equal(await placeOf(directory), harmed, name);
    }
  });

  it("is open once at a time, also under a long path and after a killed process", async () => {
    const directory = join(fresh(), "long".repeat(40));
    const tries = await Promise.allSettled([1, 2, 3].map(() => peer.FileStore.open(directory)));
    const opened = tries.flatMap(({ value }) => value ?? []);
    assert.ok(opened.length <= 1);
    await opened[0]?.close();
    const child = spawn(
      process.execPath,
      ["-e", 'require("net").createServer().listen("lock-child", console.log)'],
      { cwd: directory },
    );
    await once(child.stdout, "data");
    await assert
      .rejects(valuesIn(directory), { reason: "HOME_IN_USE" })
      .finally(() => child.kill("SIGKILL"));
    await once(child, "exit");
    await withStore(directory, () =>
      assert.rejects(valuesIn(directory), { reason: "HOME_IN_USE" }),
    );
  });
});
