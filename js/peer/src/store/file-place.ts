// Two small files beside the data, by which a copy, a restore or a lost end of it is noticed.
//
//   .place  never written, so any copy is another file to the system, or has another time
//   .last   where a write that was complete lies (8), its header (16), and a checksum of both (8)
import { createHash } from "node:crypto";
import { constants } from "node:fs";
import { open, rename, stat } from "node:fs/promises";

export const OWNER_ONLY = 0o600;
const RECORD = 24;

export interface LastWrite {
  at: number;
  header: Buffer;
}

export const checksum = (bytes: Buffer): Buffer =>
  createHash("sha256").update(bytes).digest().subarray(0, 8);

const openLast = (path: string) =>
  open(`${path}.last`, constants.O_RDWR | constants.O_CREAT, OWNER_ONLY);

const create = async (path: string, flags: string) => (await open(path, flags, OWNER_ONLY)).close();

/** Missing if none is noted. */
export async function readLastWrite(path: string): Promise<LastWrite | undefined> {
  const file = await openLast(path);
  const bytes = await file.readFile().finally(() => file.close());
  return checksum(bytes.subarray(0, RECORD)).equals(bytes.subarray(RECORD))
    ? { at: Number(bytes.readBigUInt64BE(0)), header: bytes.subarray(8, RECORD) }
    : undefined;
}

export async function noteLastWrite(path: string, last: LastWrite | undefined): Promise<void> {
  const bytes = Buffer.alloc(RECORD + 8);
  if (last) {
    bytes.writeBigUInt64BE(BigInt(last.at));
    last.header.copy(bytes, 8);
    checksum(bytes.subarray(0, RECORD)).copy(bytes, RECORD);
  }
  const file = await openLast(path);
  try {
    await file.writeFile(bytes);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** From now on the data counts as a copy. */
export async function leavePlace(path: string): Promise<void> {
  await create(`${path}.place.new`, "w");
  await rename(`${path}.place.new`, `${path}.place`);
}

export async function placeOf(path: string): Promise<string> {
  await create(`${path}.place`, "a");
  const [place, last] = await Promise.all(
    ["place", "last"].map((name) => stat(`${path}.${name}`, { bigint: true })),
  );
  return [place.ino, place.birthtimeNs, place.mtimeNs, last.ino].join("/");
}
