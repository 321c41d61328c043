package io.sluice.protocol.route;

import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;

/** The EIP-712 hashes that quotes and adverts share. */
final class RouteHashes {
  static final String ASSET_TYPE = "Asset(uint256 chainId,address ledger,address token)";
  static final String STOP_TYPE = "Stop(address node,Asset asset)";

  private static final Bytes32 ASSET = Hashes.keccak(ASSET_TYPE);
  private static final Bytes32 STOP = Hashes.keccak(STOP_TYPE + ASSET_TYPE);

  private RouteHashes() {}

  static Bytes32 of(Asset asset) {
    return new StructHash(ASSET)
        .uint(asset.ledger().chainId())
        .address(asset.ledger().contract())
        .address(asset.token())
        .hash();
  }

  static Bytes32 of(Stop stop) {
    return new StructHash(STOP).address(stop.node()).word(of(stop.asset())).hash();
  }
}
