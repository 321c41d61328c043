package io.sluice.protocol.failure;

import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.Hex;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An amount with its asset, as a failure carries it. The rules know no symbols, and a failure is
 * stored and sent as one sentence. So a quantity stands in that sentence in one fixed form, which
 * any release can show, and which {@link FailureWords} reads back and gives in whole units.
 */
public record Quantity(long chainId, Address token, BigInteger units) {
  /** A quantity, or with no number an asset's name. */
  static final Pattern FORM =
      Pattern.compile(
          "(?:(?<![0-9])(?<wei>[0-9]{1,78}) wei|(?:(?<![0-9])(?<units>[0-9]{1,78}) base units of )?"
              + "token (?<token>0x\\p{XDigit}{40})) on chain (?<chain>[0-9]{1,18})(?![0-9])");

  public static Quantity of(long chainId, Address token, Amount amount) {
    return new Quantity(chainId, token, amount.units());
  }

  public static Quantity of(Asset asset, Amount amount) {
    return of(asset.ledger().chainId(), asset.token(), amount);
  }

  public static Quantity wei(long chainId, BigInteger units) {
    return new Quantity(chainId, Address.ZERO, units);
  }

  /** Stands for an asset's symbol. */
  public static String nameOf(long chainId, Address token) {
    return "token " + token + " on chain " + chainId;
  }

  /** Those that a sentence holds, in order. */
  static List<Quantity> in(String sentence) {
    List<Quantity> all = new ArrayList<>();
    for (Matcher found = FORM.matcher(sentence); found.find(); ) {
      if (hasNumber(found)) {
        all.add(read(found));
      }
    }
    return all;
  }

  static boolean hasNumber(Matcher found) {
    return found.group("wei") != null || found.group("units") != null;
  }

  /** A name reads as zero. A peer wrote the address, so its checksum may be wrong. */
  static Quantity read(Matcher found) {
    long chainId = Long.parseLong(found.group("chain"));
    return found.group("wei") != null
        ? wei(chainId, new BigInteger(found.group("wei")))
        : new Quantity(
            chainId,
            Address.of(Hex.parse(found.group("token"), Address.LENGTH)),
            new BigInteger(Objects.requireNonNullElse(found.group("units"), "0")));
  }

  @Override
  public String toString() {
    return token.isZero()
        ? units + " wei on chain " + chainId
        : units + " base units of " + nameOf(chainId, token);
  }
}
