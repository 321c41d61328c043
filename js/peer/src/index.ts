export type * from "./api.ts";
export { SluiceError } from "./errors.ts";
export { Peer } from "./peer.ts";
