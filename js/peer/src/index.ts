export type * from "./api.ts";
export type * from "./paywalls/api.ts";
export { SluiceError } from "./errors.ts";
export { decodeLink } from "./decode-link.ts";
export { Peer } from "./peer.ts";
