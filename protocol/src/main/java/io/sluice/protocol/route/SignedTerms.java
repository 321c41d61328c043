package io.sluice.protocol.route;

import io.sluice.protocol.crypto.Domain;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.time.Instant;

/**
 * A hub's word on its terms for one leg. The hubs before it pass this on, and cannot change it.
 *
 * @param until when the hub stops honouring it, by its own clock
 */
public record SignedTerms(HopTerms terms, Instant until, Signature signature) {
  private static final Bytes32 TYPE =
      Hashes.keccak(
          "Quote(Stop from,Stop to,uint128 flatFee,uint32 feePpm,uint128 rateTaken,"
              + "uint128 rateGiven,uint32 gap,uint32 longestLock,uint64 until)"
              + RouteHashes.ASSET_TYPE
              + RouteHashes.STOP_TYPE);

  public static SignedTerms sign(
      Stop hub, Stop next, HopTerms terms, Instant until, Signer signer) {
    Instant whole = BlockTimes.ofSeconds(until.getEpochSecond());
    return new SignedTerms(terms, whole, signer.sign(digest(hub, next, terms, whole)));
  }

  public boolean isSignedFor(Stop hub, Stop next) {
    return signature.recoveryId(digest(hub, next, terms, until), hub.node()).isPresent();
  }

  public static Bytes32 digest(Stop hub, Stop next, HopTerms terms, Instant until) {
    Rate rate = terms.rate();
    return Domain.NODE.digest(
        new StructHash(TYPE)
            .word(RouteHashes.of(hub))
            .word(RouteHashes.of(next))
            .amount(terms.fee().flat())
            .uint(terms.fee().ppm())
            .amount(rate == null ? Amount.ZERO : rate.taken())
            .amount(rate == null ? Amount.ZERO : rate.given())
            .uint(terms.gap().toSeconds())
            .uint(terms.longestLock().toSeconds())
            .uint(until.getEpochSecond())
            .hash());
  }
}
