// One file to which each write is appended and synced. Only the keys are kept in memory.
//
//   write  length (4), its complement (4), the start of the entries' SHA-256 (8), entries
//   entry  key's length (2), value's length (4), key, value as v8.serialize gives it
import { constants, readSync } from "node:fs";
import { type FileHandle, mkdir, open, rename } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { deserialize, serialize } from "node:v8";
import { SluiceError } from "../errors.ts";
import { lockDirectory } from "./directory-lock.ts";
import {
  type LastWrite,
  OWNER_ONLY,
  checksum,
  leavePlace,
  noteLastWrite,
  placeOf,
  readLastWrite,
} from "./file-place.ts";
import type { Store } from "./store.ts";

const HEADER = 16;
const ENTRY_HEADER = 6;
const SPARE_BYTES = 32 << 20;
const COPIED_AT_ONCE = 1 << 20;

type Places = Map<string, { at: number; length: number }>;
type Entry = readonly [key: string, value: Buffer];

export class FileStore implements Store {
  place = "";
  readonly #path: string;
  readonly #unlock: () => Promise<void>;
  #file: FileHandle;
  #places: Places = new Map();
  #size = 0;
  #liveBytes = 0;
  #last?: LastWrite;

  static async open(directory: string): Promise<FileStore> {
    const absolute = resolve(directory);
    await mkdir(absolute, { recursive: true, mode: 0o700 });
    const unlock = await lockDirectory(absolute);
    let file;
    try {
      const path = join(absolute, "peer.data");
      file = await open(path, constants.O_RDWR | constants.O_CREAT, OWNER_ONLY);
      const store = new FileStore(path, file, unlock);
      await store.#load();
      await syncDirectory(dirname(absolute)).catch(() => {}); // We may have no right to read it.
      return store;
    } catch (error) {
      await file?.close();
      await unlock();
      throw error;
    }
  }

  private constructor(path: string, file: FileHandle, unlock: () => Promise<void>) {
    this.#path = path;
    this.#file = file;
    this.#unlock = unlock;
  }

  async get<T>(key: string): Promise<T | undefined> {
    const place = this.#places.get(key);
    return place && deserialize(this.#read(place.at, place.length));
  }

  async write(entries: ReadonlyMap<string, unknown>): Promise<void> {
    const bytes = pack([...entries].map(([key, value]) => [key, serialize(value)]));
    await writeAt(this.#file, bytes, this.#size);
    await this.#file.datasync();
    this.#take(bytes);
    if (this.#size > 4 * this.#liveBytes + SPARE_BYTES) {
      await this.#compact();
    }
  }

  async close(): Promise<void> {
    // A note that is older than it could be does no harm.
    await noteLastWrite(this.#path, this.#last).catch(() => {});
    await this.#file.close();
    await this.#unlock();
  }

  #take(bytes: Buffer): void {
    this.#last = lastWriteOf(bytes, this.#size);
    this.#liveBytes += index(bytes, this.#size, this.#places);
    this.#size += bytes.length;
  }

  #read(at: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(this.#file.fd, bytes, 0, length, at));
  }

  async #load(): Promise<void> {
    const { size } = await this.#file.stat();
    while (this.#size < size) {
      const bytes = this.#writeAt(this.#size);
      if (!bytes) {
        await this.#dropUnfinishedWrite(size);
        break;
      }
      this.#take(bytes);
    }
    // A killed process may have left its last write in the system's cache only.
    await this.#file.sync();
    // A write that was once complete is no torn one: what it signed may have been sent.
    const noted = await readLastWrite(this.#path);
    if (noted && !(noted.at < this.#size && this.#read(noted.at, HEADER).equals(noted.header))) {
      await leavePlace(this.#path);
    }
    this.place = await placeOf(this.#path);
    await syncDirectory(dirname(this.#path));
    await noteLastWrite(this.#path, this.#last);
  }

  #writeAt(at: number): Buffer | undefined {
    const header = this.#read(at, HEADER);
    if (!isHeader(header, 0)) {
      return undefined;
    }
    const bytes = this.#read(at, HEADER + header.readUInt32BE(0));
    return checksum(bytes.subarray(HEADER)).equals(header.subarray(8)) ? bytes : undefined;
  }

  /** Only the last write can be unfinished. A sound one behind a bad one means damage. */
  async #dropUnfinishedWrite(size: number): Promise<void> {
    for (let from = this.#size + 1; from < size; from += COPIED_AT_ONCE) {
      const bytes = this.#read(from, COPIED_AT_ONCE + HEADER);
      for (let at = 0; at < bytes.length; at++) {
        if (isHeader(bytes, at) && bytes.readUInt32BE(at) < size && this.#writeAt(from + at)) {
          throw new SluiceError(
            "STORAGE_FAILED",
            `${this.#path} is damaged at byte ${this.#size}. Open the peer in a new directory to recover its funds`,
          );
        }
      }
    }
    await this.#file.truncate(this.#size);
  }

  async #compact(): Promise<void> {
    const file = await open(`${this.#path}.new`, "w+", OWNER_ONLY);
    const places: Places = new Map();
    let size = 0;
    let entries: Entry[] = [];
    let waiting = 0;
    let last: LastWrite | undefined;
    const flush = async () => {
      const bytes = pack(entries);
      await writeAt(file, bytes, size);
      index(bytes, size, places);
      last = lastWriteOf(bytes, size);
      [size, entries, waiting] = [size + bytes.length, [], 0];
    };
    for (const [key, { at, length }] of this.#places) {
      entries.push([key, this.#read(at, length)]);
      waiting += length;
      if (waiting > COPIED_AT_ONCE) {
        await flush();
      }
    }
    await flush();
    await file.sync();
    this.#last = undefined;
    await noteLastWrite(this.#path, undefined);
    await rename(`${this.#path}.new`, this.#path);
    await syncDirectory(dirname(this.#path));
    const old = this.#file;
    [this.#file, this.#places, this.#size, this.#last] = [file, places, size, last];
    await old.close();
    await noteLastWrite(this.#path, last);
  }
}

const lastWriteOf = (bytes: Buffer, at: number): LastWrite => ({
  at,
  header: Buffer.from(bytes.subarray(0, HEADER)),
});

const isHeader = (bytes: Buffer, at: number) =>
  at + HEADER <= bytes.length && bytes.readInt32BE(at) === ~bytes.readInt32BE(at + 4);

function pack(entries: readonly Entry[]): Buffer {
  const parts: Buffer[] = [Buffer.alloc(HEADER)];
  for (const [key, value] of entries) {
    const start = Buffer.allocUnsafe(ENTRY_HEADER + Buffer.byteLength(key));
    start.writeUInt16BE(start.write(key, ENTRY_HEADER), 0);
    start.writeUInt32BE(value.length, 2);
    parts.push(start, value);
  }
  const bytes = Buffer.concat(parts);
  bytes.writeInt32BE(bytes.length - HEADER, 0);
  bytes.writeInt32BE(~(bytes.length - HEADER), 4);
  checksum(bytes.subarray(HEADER)).copy(bytes, 8);
  return bytes;
}

/** Notes where the values of one write lie, and returns by how much the live data has grown. */
function index(bytes: Buffer, offset: number, places: Places): number {
  let growth = 0;
  for (let at = HEADER; at < bytes.length;) {
    const start = at + ENTRY_HEADER + bytes.readUInt16BE(at);
    const length = bytes.readUInt32BE(at + 2);
    const key = bytes.toString("utf8", at + ENTRY_HEADER, start);
    growth += length - (places.get(key)?.length ?? at - start);
    places.set(key, { at: offset + start, length });
    at = start + length;
  }
  return growth;
}

async function writeAt(file: FileHandle, bytes: Buffer, position: number): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
  }
}

async function syncDirectory(path: string): Promise<void> {
  // Windows cannot, and journals a directory's changes itself.
  if (process.platform !== "win32") {
    const directory = await open(path, "r");
    await directory.sync().finally(() => directory.close());
  }
}
