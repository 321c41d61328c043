export { SluiceError } from "./errors.js";
export { connectBuyer } from "./node-payer.js";
export { SluiceScheme } from "./plugin/node-scheme.js";
export { connectSeller } from "./seller/seller.js";
