package io.sluice.protocol.route;

import io.sluice.protocol.crypto.Domain;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Hashes;
import java.util.List;
import java.util.regex.Pattern;

/**
 * What a hub tells the network of itself. It guides the choice of a route; a quote gives the terms.
 *
 * @param version milliseconds since 1970 by the hub's clock; a higher one replaces a lower
 */
public record Advert(Address hub, long version, Offer offer, Signature signature) {
  public static final int MAX_ADDRESSES = 8;
  public static final int MAX_LINKS = 64;
  public static final int MAX_EXCHANGES = 32;

  private static final Pattern ADDRESS = Pattern.compile("[A-Za-z0-9._:%\\[\\]-]{1,262}");
  private static final String LINK_TYPE = "Link(Stop to,uint128 flatFee,uint32 feePpm)";
  private static final String EXCHANGE_TYPE =
      "Exchange(Asset from,Asset to,uint128 rateTaken,uint128 rateGiven)";
  private static final Bytes32 TYPE =
      Hashes.keccak(
          "Advert(address hub,uint64 version,string[] addresses,Link[] links,Exchange[] exchanges)"
              + RouteHashes.ASSET_TYPE
              + EXCHANGE_TYPE
              + LINK_TYPE
              + RouteHashes.STOP_TYPE);
  private static final Bytes32 LINK =
      Hashes.keccak(LINK_TYPE + RouteHashes.ASSET_TYPE + RouteHashes.STOP_TYPE);
  private static final Bytes32 EXCHANGE = Hashes.keccak(EXCHANGE_TYPE + RouteHashes.ASSET_TYPE);

  /** A channel to another hub, in one asset. */
  public record Link(Stop to, FeeTerms fee) {}

  /** The hub takes one asset and forwards another. */
  public record Exchange(Asset from, Asset to, Rate rate) {}

  /**
   * All that an advert says.
   *
   * @param addresses where the hub listens, each as {@code host:port}
   */
  public record Offer(List<String> addresses, List<Link> links, List<Exchange> exchanges) {
    /** The offer of a hub that has withdrawn its advert. */
    public static final Offer NOTHING = new Offer(List.of(), List.of(), List.of());

    public Offer {
      addresses = List.copyOf(addresses);
      links = List.copyOf(links);
      exchanges = List.copyOf(exchanges);
      if (addresses.size() > MAX_ADDRESSES
          || links.size() > MAX_LINKS
          || exchanges.size() > MAX_EXCHANGES) {
        throw new IllegalArgumentException(
            "an advert has at most %d addresses, %d links and %d exchanges"
                .formatted(MAX_ADDRESSES, MAX_LINKS, MAX_EXCHANGES));
      }
      if (!addresses.stream().allMatch(ADDRESS.asMatchPredicate())) {
        throw new IllegalArgumentException("an advert's address must be host:port");
      }
    }
  }

  public static Advert sign(long version, Offer offer, Signer signer) {
    return new Advert(
        signer.address(), version, offer, signer.sign(digest(signer.address(), version, offer)));
  }

  public boolean isSigned() {
    return signature.recoveryId(digest(hub, version, offer), hub).isPresent();
  }

  public static Bytes32 digest(Address hub, long version, Offer offer) {
    return Domain.NODE.digest(
        new StructHash(TYPE)
            .address(hub)
            .uint(version)
            .word(StructHash.ofArray(offer.addresses().stream().map(Hashes::keccak).toList()))
            .word(StructHash.ofArray(offer.links().stream().map(Advert::hashOf).toList()))
            .word(StructHash.ofArray(offer.exchanges().stream().map(Advert::hashOf).toList()))
            .hash());
  }

  private static Bytes32 hashOf(Link link) {
    return new StructHash(LINK)
        .word(RouteHashes.of(link.to()))
        .amount(link.fee().flat())
        .uint(link.fee().ppm())
        .hash();
  }

  private static Bytes32 hashOf(Exchange exchange) {
    return new StructHash(EXCHANGE)
        .word(RouteHashes.of(exchange.from()))
        .word(RouteHashes.of(exchange.to()))
        .amount(exchange.rate().taken())
        .amount(exchange.rate().given())
        .hash();
  }
}
