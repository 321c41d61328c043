package io.sluice.hub.chain.rpc;

/** Names a block by its hash in a request (EIP-1898). */
record AtBlock(String blockHash) {
  AtBlock(Block block) {
    this(block.hash().toString());
  }
}
