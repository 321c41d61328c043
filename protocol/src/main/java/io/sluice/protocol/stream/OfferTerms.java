package io.sluice.protocol.stream;

import io.sluice.protocol.crypto.Domain;
import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/**
 * What a provider asks for a stream.
 *
 * @param maxUnpaid the most that it gives on credit
 * @param period the longest time between bills
 * @param expiry after which no more streams open on it
 */
public record OfferTerms(
    Address provider,
    Asset asset,
    Prices prices,
    Amount maxUnpaid,
    Duration period,
    Instant expiry,
    List<Address> hubs,
    String memo) {
  public static final long MAX_PERIOD_SECONDS = 3600;

  /** A bill goes out at half of the limit, and must have time to be paid. */
  private static final int LEAST_CREDIT = 4;

  private static final Bytes32 TYPE =
      Hashes.keccak(
          "StreamOffer(address provider,address asset,uint128 pricePerHour,uint128 pricePerGiB,uint128 maxUnpaid,uint32 period,uint64 expiry,address[] hubs,string memo)");

  public OfferTerms {
    hubs = List.copyOf(hubs);
    expiry = BlockTimes.ofSeconds(expiry.getEpochSecond());
    InvoiceTerms.checkMemo(memo);
    checkCredit(prices, maxUnpaid);
    if (period.toSeconds() < 1 || period.toSeconds() > MAX_PERIOD_SECONDS) {
      throw new IllegalArgumentException("a period is 1 to " + MAX_PERIOD_SECONDS + " seconds");
    }
    if (hubs.size() > InvoiceTerms.MAX_HUBS) {
      throw new IllegalArgumentException(
          "an offer names at most " + InvoiceTerms.MAX_HUBS + " hubs");
    }
  }

  public static Amount checkCredit(Prices prices, Amount maxUnpaid) {
    Amount least =
        Collections.max(
            List.of(
                Amount.of(LEAST_CREDIT),
                prices.cost(new Usage(LEAST_CREDIT, 0)),
                prices.cost(new Usage(0, LEAST_CREDIT))));
    if (least.exceeds(maxUnpaid)) {
      throw new IllegalArgumentException(
          "must be at least " + least + " at these prices, or no bill could be paid in time");
    }
    return maxUnpaid;
  }

  public Bytes32 digest() {
    return Domain.of(asset.ledger())
        .digest(
            new StructHash(TYPE)
                .address(provider)
                .address(asset.token())
                .amount(prices.perHour())
                .amount(prices.perGiB())
                .amount(maxUnpaid)
                .uint(period.toSeconds())
                .uint(expiry.getEpochSecond())
                .addresses(hubs)
                .word(Hashes.keccak(memo))
                .hash());
  }

  /**
   * How long a side may be silent before it counts as gone. Each side sends a message once a
   * period.
   */
  public Duration longestSilence() {
    return period.multipliedBy(2).plusMinutes(5);
  }
}
