package io.sluice.it.contract;

import static java.math.BigInteger.ZERO;

import io.sluice.it.contract.Books.Entry;
import io.sluice.it.contract.Odd.Manner;
import io.sluice.it.contract.Odd.Quirk;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The model's side of moving funds, with the tokens and recipients as they now behave. */
final class ModelVault {
  final Books books = new Books();
  final Map<Address, Quirk> quirks = new HashMap<>();
  final Map<Address, Manner> manners = new HashMap<>();
  final Set<Entry> blocked = new HashSet<>();

  private final Address ledger;

  ModelVault(Address ledger) {
    this.ledger = ledger;
  }

  /** What reaches the recipient of a transfer, or empty if it fails. */
  Optional<BigInteger> arriving(Address recipient, Address asset, BigInteger amount) {
    if (blocked.contains(new Entry(recipient, asset))) {
      return Optional.empty();
    }
    if (asset.isZero()) {
      return switch (manners.getOrDefault(recipient, Manner.ACCEPTS)) {
        case REVERTS, BURNS_ALL_GAS, REVERTS_WITH_HUGE_DATA -> Optional.empty();
        default -> Optional.of(amount);
      };
    }
    return switch (quirks.getOrDefault(asset, Quirk.NONE)) {
      case RETURNS_FALSE, MOVES_THEN_RETURNS_FALSE, BURNS_ALL_GAS -> Optional.empty();
      case TAKES_ONE_PERCENT ->
          Optional.of(amount.subtract(amount.divide(BigInteger.valueOf(100))));
      default -> Optional.of(amount);
    };
  }

  BigInteger arrivingAtLedger(Address asset, BigInteger amount) {
    return arriving(ledger, asset, amount).orElse(ZERO);
  }

  void takeIn(Address asset, BigInteger amount) {
    Books.add(books.balances(), new Entry(ledger, asset), amount);
  }

  boolean canPay(Address recipient) {
    return !recipient.isZero() && !recipient.equals(ledger);
  }

  void pay(Address recipient, Address asset, BigInteger amount) {
    if (!send(recipient, asset, amount)) {
      Books.add(books.credits(), new Entry(recipient, asset), amount);
    }
  }

  /** A claim by a stranger. */
  boolean claim(Address owner, Address asset, Address recipient) {
    Entry entry = new Entry(owner, asset);
    BigInteger credit = books.credits().get(entry);
    boolean paid = credit != null && owner.equals(recipient) && send(recipient, asset, credit);
    if (paid) {
      books.credits().remove(entry);
    }
    return paid;
  }

  private boolean send(Address recipient, Address asset, BigInteger amount) {
    Optional<BigInteger> arrived = arriving(recipient, asset, amount);
    if (arrived.isPresent()) {
      takeIn(asset, amount.negate());
      Books.add(books.balances(), new Entry(recipient, asset), arrived.get());
    }
    return arrived.isPresent();
  }
}
