// One process at a time in a directory. Node has no file locks, but the system closes a dead
// process's sockets. So each process listens on a socket of its own in the directory, and only then
// looks for another that answers: of two that start together, at least one sees the other.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdir, realpath, rm, symlink } from "node:fs/promises";
import { type Server, connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SluiceError } from "../errors.ts";
import { sha256, utf8 } from "../formats/bytes.ts";

const PREFIX = "lock-";

/** Gives the function that unlocks it. */
export async function lockDirectory(directory: string): Promise<() => Promise<void>> {
  const real = await realpath(directory);
  const own = PREFIX + randomBytes(6).toString("hex");
  const server = createServer((socket) => socket.destroy()).unref();
  const unlock = async () => {
    await new Promise((resolve) => server.close(resolve));
    await rm(join(real, own), { force: true });
  };
  try {
    if (
      process.platform === "win32"
        ? await takePipe(server, real)
        : await takeSocket(server, real, own)
    ) {
      return unlock;
    }
    throw new SluiceError("HOME_IN_USE", `Another peer has ${directory} open`);
  } catch (error) {
    await unlock();
    throw error;
  }
}

/** Windows has no sockets in directories, and lets only one process have a pipe's name. */
function takePipe(server: Server, directory: string): Promise<boolean> {
  server.listen(`\\\\.\\pipe\\sluice-${sha256(utf8(directory))}`);
  return once(server, "listening").then(
    () => true,
    () => false,
  );
}

async function takeSocket(server: Server, directory: string, own: string): Promise<boolean> {
  // A socket's path may have only about 100 bytes.
  const short = join(tmpdir(), own);
  await symlink(directory, short);
  try {
    await once(server.listen(join(short, own)), "listening");
    const names = await readdir(directory);
    for (const name of names.filter((other) => other.startsWith(PREFIX) && other !== own)) {
      if (await answers(join(short, name))) {
        return false;
      }
      await rm(join(directory, name), { force: true });
    }
    // Another process removes a socket that did not answer yet.
    return names.includes(own);
  } finally {
    await rm(short);
  }
}

function answers(path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(path, () => (socket.destroy(), resolve(true)));
    socket.on("error", ({ code }: NodeJS.ErrnoException) =>
      resolve(code !== "ECONNREFUSED" && code !== "ENOENT"),
    );
  });
}
