package io.sluice.it.contract;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.invoice.InvoiceTerms;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.Party;
import io.sluice.protocol.ledger.Total;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.message.Relayed;
import io.sluice.protocol.route.Advert;
import io.sluice.protocol.route.Contact;
import io.sluice.protocol.route.FeeTerms;
import io.sluice.protocol.route.HopTerms;
import io.sluice.protocol.route.Rate;
import io.sluice.protocol.route.SignedTerms;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.stream.OfferTerms;
import io.sluice.protocol.stream.Prices;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.BlockTimes;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.web3j.utils.Numeric;

/**
 * The vectors that ethers wrote to docs/internals/eip712-vectors.json, read as the protocol's
 * values.
 */
public final class Vectors {
  static final Path CHECKOUT = Path.of(System.getProperty("sluice.checkout"));
  static final Path FILE = CHECKOUT.resolve("docs/internals/eip712-vectors.json");
  static final JsonNode ALL = TestChain.unchecked(() -> new ObjectMapper().readTree(FILE.toFile()));
  static final LedgerId LEDGER =
      new LedgerId(
          number(ALL.get("ledgerDomain"), "chainId"),
          address(ALL.get("ledgerDomain"), "verifyingContract"));

  /** The channel that the other vectors name. */
  static final ChannelParams CHANNEL = channel(ALL.get("channels").get(0));

  public static final PrivateKey ALICE = new PrivateKey(word(ALL.get("keys"), "alice"));
  public static final PrivateKey BOB = new PrivateKey(word(ALL.get("keys"), "bob"));

  private Vectors() {}

  public static List<JsonNode> of(String kind) {
    List<JsonNode> vectors = each(ALL.get(kind)).toList();
    assertThat(vectors).isNotEmpty();
    return vectors;
  }

  /** Java has the vector's digest, makes the same signatures, and finds their recovery ids. */
  public static void assertAgrees(JsonNode vector, Bytes32 digest) {
    assertThat(digest)
        .as("the digest of %s", vector.get("message"))
        .isEqualTo(word(vector, "digest"));
    for (JsonNode signed : vector.get("signatures")) {
      PrivateKey key = address(signed, "signer").equals(ALICE.address()) ? ALICE : BOB;
      Signature signature = signature(signed);
      assertThat(key.sign(digest)).isEqualTo(signature);
      assertThat(key.publicKey().verifies(digest, signature)).isTrue();
      assertThat(signature.recoveryId(digest, address(signed, "signer")))
          .contains(signed.get("yParity").intValue());
    }
  }

  static JsonNode halfNamed(JsonNode name) {
    return of("halves").stream()
        .filter(half -> half.get("name").equals(name))
        .findAny()
        .orElseThrow();
  }

  static ChannelParams channel(JsonNode vector) {
    JsonNode message = vector.get("message");
    return new ChannelParams(
        LEDGER,
        new Party(address(message, "aliceSigner"), address(message, "alicePayout")),
        new Party(address(message, "bobSigner"), address(message, "bobPayout")),
        Duration.ofSeconds(number(message, "disputeTimeout")),
        word(message, "salt"));
  }

  static Half half(JsonNode vector) {
    JsonNode message = vector.get("message");
    return new Half(
        address(message, "payer"),
        number(message, "version"),
        number(message, "lastLockId"),
        each(message.get("totals")).map(Vectors::total).toList(),
        each(vector.get("locks")).map(Vectors::lock).toList());
  }

  static Withdrawal withdrawal(JsonNode vector) {
    JsonNode message = vector.get("message");
    return new Withdrawal(
        address(message, "payer"),
        address(message, "asset"),
        amount(message, "fromTotal"),
        amount(message, "toTotal"),
        address(message, "recipient"),
        amount(message, "fee"));
  }

  static InvoiceTerms invoice(JsonNode vector) {
    JsonNode message = vector.get("message");
    return new InvoiceTerms(
        address(message, "payee"),
        new Asset(LEDGER, address(message, "asset")),
        amount(message, "amount"),
        new LockHash(word(message, "hash")),
        BlockTimes.ofSeconds(number(message, "expiry")),
        Duration.ofSeconds(number(message, "margin")),
        each(message.get("hubs")).map(hub -> Address.parse(hub.textValue())).toList(),
        message.get("memo").textValue(),
        Bytes.of(Numeric.hexStringToByteArray(message.get("payeeData").textValue())));
  }

  static OfferTerms streamOffer(JsonNode offer) {
    return new OfferTerms(
        address(offer, "provider"),
        new Asset(LEDGER, address(offer, "asset")),
        new Prices(amount(offer, "pricePerHour"), amount(offer, "pricePerGiB")),
        amount(offer, "maxUnpaid"),
        Duration.ofSeconds(number(offer, "period")),
        Instant.ofEpochSecond(number(offer, "expiry")),
        each(offer.get("hubs")).map(hub -> Address.parse(hub.asText())).toList(),
        offer.get("memo").asText());
  }

  static Relayed relayed(JsonNode message) {
    return Relayed.sign(
        ALICE,
        address(message, "originHub"),
        Contact.parse(message.get("destination").asText()),
        Instant.ofEpochSecond(number(message, "sentAt")),
        message.get("type").asText(),
        Bytes.of(HexFormat.of().parseHex(message.get("payload").asText().substring(2))));
  }

  static Bytes32 quoteDigest(JsonNode quote) {
    HopTerms terms =
        new HopTerms(
            fee(quote),
            amount(quote, "rateTaken").isZero() ? null : rate(quote),
            Duration.ofSeconds(number(quote, "gap")),
            Duration.ofSeconds(number(quote, "longestLock")));
    return SignedTerms.digest(
        stop(quote.get("from")),
        stop(quote.get("to")),
        terms,
        BlockTimes.ofSeconds(number(quote, "until")));
  }

  static Bytes32 advertDigest(JsonNode advert) {
    return Advert.digest(
        address(advert, "hub"),
        number(advert, "version"),
        new Advert.Offer(
            each(advert.get("addresses")).map(JsonNode::textValue).toList(),
            each(advert.get("links"))
                .map(link -> new Advert.Link(stop(link.get("to")), fee(link)))
                .toList(),
            each(advert.get("exchanges"))
                .map(
                    pair ->
                        new Advert.Exchange(
                            asset(pair.get("from")), asset(pair.get("to")), rate(pair)))
                .toList()));
  }

  static Signature signature(JsonNode signed) {
    return new Signature(word(signed, "r"), word(signed, "s"));
  }

  public static Bytes32 word(JsonNode node, String field) {
    return Bytes32.parse(node.get(field).textValue());
  }

  public static long number(JsonNode node, String field) {
    return Long.parseUnsignedLong(node.get(field).textValue());
  }

  private static Stop stop(JsonNode node) {
    return new Stop(address(node, "node"), asset(node.get("asset")));
  }

  private static Asset asset(JsonNode node) {
    return new Asset(
        new LedgerId(number(node, "chainId"), address(node, "ledger")), address(node, "token"));
  }

  private static FeeTerms fee(JsonNode node) {
    return new FeeTerms(amount(node, "flatFee"), (int) number(node, "feePpm"));
  }

  private static Rate rate(JsonNode node) {
    return new Rate(amount(node, "rateTaken"), amount(node, "rateGiven"));
  }

  private static Total total(JsonNode node) {
    return new Total(address(node, "asset"), amount(node, "paid"), amount(node, "withdrawn"));
  }

  private static Lock lock(JsonNode node) {
    return new Lock(
        number(node, "id"),
        address(node, "asset"),
        amount(node, "amount"),
        new LockHash(word(node, "hash")),
        BlockTimes.ofSeconds(number(node, "expiry")));
  }

  private static Address address(JsonNode node, String field) {
    return Address.parse(node.get(field).textValue());
  }

  private static Amount amount(JsonNode node, String field) {
    return Amount.parse(node.get(field).textValue());
  }

  private static Stream<JsonNode> each(JsonNode array) {
    return StreamSupport.stream(array.spliterator(), false);
  }
}
