package io.sluice.hub.books;

import io.sluice.hub.chain.ChainBooks;
import io.sluice.hub.config.AssetConfig;
import io.sluice.hub.config.ChainConfig;
import io.sluice.protocol.books.AccountSums;
import io.sluice.protocol.books.BookAccount;
import io.sluice.protocol.books.BookEntry;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.value.Address;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One chain's entries beside what its wallet and its channels hold.
 *
 * @param held what the channels hold now, by token
 * @param pending whether funds were moving, so that the entries may lag or lead the channels
 */
public record BookSheet(
    ChainConfig chain,
    BookPeriod period,
    Sums sums,
    ChainBooks.Reading wallet,
    Map<Address, BigInteger> held,
    Map<Address, BigInteger> idle,
    boolean pending) {

  /** The entries of all time, up to the period's end, and within it. */
  public record Sums(AccountSums all, AccountSums atEnd, AccountSums within) {
    Sums() {
      this(new AccountSums(), new AccountSums(), new AccountSums());
    }

    void add(BookPeriod period, BookEntry entry) {
      all.add(entry);
      if (period.endsAfter(entry.occasion().at())) {
        atEnd.add(entry);
      }
      if (period.has(entry.occasion().at())) {
        within.add(entry);
      }
    }
  }

  public long chainId() {
    return chain.ledger().chainId();
  }

  /** The coin first, then the tokens that the node carries, then those that it once did. */
  public List<Address> tokens() {
    return Stream.of(
            List.of(Address.ZERO),
            chain.assets().stream().map(AssetConfig::token).toList(),
            sums.all().tokensOn(chainId()),
            List.copyOf(held.keySet()))
        .flatMap(List::stream)
        .distinct()
        .toList();
  }

  /** The past is known only from the entries. */
  public BigInteger inWallet(Address token) {
    BigInteger booked = atEnd(token, BookAccount.WALLET);
    return period.until() == null ? wallet.balances().getOrDefault(token, booked) : booked;
  }

  public BigInteger inChannels(Address token) {
    return period.until() == null
        ? held.getOrDefault(token, BigInteger.ZERO)
        : atEnd(token, BookAccount.CHANNELS);
  }

  public BigInteger inTransit(Address token) {
    return atEnd(token, BookAccount.CREDITS)
        .add(atEnd(token, BookAccount.WALLET))
        .subtract(inWallet(token));
  }

  /** What entered an account within the period. Income is negative, since it leaves its account. */
  public BigInteger within(Address token, BookAccount account) {
    return sums.within().of(chainId(), token, account);
  }

  public BigInteger net(Address token) {
    return Stream.of(
            BookAccount.FEES_EARNED,
            BookAccount.FEES_PAID,
            BookAccount.GAS,
            BookAccount.RECEIVED,
            BookAccount.SENT,
            BookAccount.EXCHANGED,
            BookAccount.LOSSES)
        .map(account -> within(token, account))
        .reduce(BigInteger.ZERO, BigInteger::subtract);
  }

  /** The gas is rounded up. Empty for a token with no coin price, unless no gas was spent. */
  public Optional<BigInteger> netOfGas(Address token) {
    BigInteger gas = within(Address.ZERO, BookAccount.GAS);
    if (token.isZero() || gas.signum() == 0) {
      return Optional.of(net(token));
    }
    return chain
        .asset(token)
        .map(asset -> asset.coinPrice().units())
        .filter(price -> price.signum() > 0)
        .map(price -> gas.multiply(price).divideAndRemainder(AssetRules.ONE_COIN.units()))
        .map(cost -> net(token).subtract(cost[0]).subtract(BigInteger.valueOf(cost[1].signum())));
  }

  public BigInteger difference(Address token) {
    return held.getOrDefault(token, BigInteger.ZERO)
        .subtract(sums.all().of(chainId(), token, BookAccount.CHANNELS));
  }

  boolean agrees() {
    return tokens().stream().allMatch(token -> difference(token).signum() == 0);
  }

  private BigInteger atEnd(Address token, BookAccount account) {
    return sums.atEnd().of(chainId(), token, account);
  }
}
