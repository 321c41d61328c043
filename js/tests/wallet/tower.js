// A watchtower for browsers, started and run as its guide says.
import { execFile, spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { bob, directory, newDirectory, password } from "../peer/devnet.js";
import { sluice } from "./browser.js";

export const run = (...words) => promisify(execFile)(sluice, words);

export async function startTower() {
  const home = join(newDirectory(), "tower");
  await run("devnet", "--dir", directory, "home", home);
  const listening = ["--listen", "127.0.0.1:0", "--listen-web", "127.0.0.1:0"];
  const more = ["--client", bob.address, "--password-file", password];
  const tower = spawn(sluice, ["--home", home, "watchtower", ...listening, ...more], {
    stdio: ["ignore", "inherit", "pipe"],
  });
  const [, name, address] = await new Promise((resolve, reject) => {
    tower.on("exit", () => reject(new Error("the watchtower has stopped")));
    createInterface(tower.stderr).on("line", (line) => {
      const named = /connect to ((0x\w+)@ws:\S+)/.exec(line);
      return named ? resolve(named) : console.error(line);
    });
  });
  return {
    name,
    address,
    list: (clients) => run("--home", home, "settings", `watchtowerClients=${clients.join(",")}`),
    stop: () => tower.kill("SIGKILL"),
  };
}
