package io.sluice.protocol.crypto;

import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LedgerId;
import java.nio.ByteBuffer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An EIP-712 domain: what keeps a signature from meaning anything elsewhere. */
public record Domain(Bytes32 separator) {
  /** For what a node signs as itself, on no chain. */
  public static final Domain NODE =
      new Domain(named("EIP712Domain(string name,string version)").hash());

  /** The last one asked for. Most nodes have one ledger, and a separator takes five hashes. */
  private static volatile Map.@Nullable Entry<LedgerId, Domain> latest;

  public static Domain of(LedgerId ledger) {
    Map.Entry<LedgerId, Domain> known = latest;
    if (known != null && known.getKey().equals(ledger)) {
      return known.getValue();
    }
    Domain domain =
        new Domain(
            named(
                    "EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)")
                .uint(ledger.chainId())
                .address(ledger.contract())
                .hash());
    latest = Map.entry(ledger, domain);
    return domain;
  }

  public Bytes32 digest(Bytes32 structHash) {
    ByteBuffer buffer = ByteBuffer.allocate(2 + 2 * Bytes32.LENGTH).putShort((short) 0x1901);
    separator.writeTo(buffer);
    structHash.writeTo(buffer);
    return Hashes.keccak(buffer.array());
  }

  private static StructHash named(String type) {
    return new StructHash(Hashes.keccak(type))
        .word(Hashes.keccak("Sluice"))
        .word(Hashes.keccak("1"));
  }
}
