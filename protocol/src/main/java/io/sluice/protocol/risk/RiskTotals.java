package io.sluice.protocol.risk;

import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.function.Predicate;

/** Keeps the totals. It is for one thread at a time. */
public final class RiskTotals implements NodeRisks {
  private final Map<ChannelId, Map<Risk, BigInteger>> sums = new HashMap<>();
  private final Map<ChannelId, List<Duty>> duties = new HashMap<>();
  private final Map<Risk, BigInteger> totals = new HashMap<>();
  private final Map<ChannelId, Map<Long, Promise>> promises = new HashMap<>();

  /** An incoming lock whose secret is on its way to its channel, which has yet to count it. */
  public record Promise(ChannelId channel, long lockId, Risk risk, Amount amount, Amount limit) {}

  /** Adds them all to the totals, each only once. Or it adds none, and gives one with no room. */
  public Optional<Promise> promise(List<Promise> wanted) {
    List<Promise> fresh =
        wanted.stream()
            .filter(
                one -> !promises.getOrDefault(one.channel(), Map.of()).containsKey(one.lockId()))
            .toList();
    Map<Risk, BigInteger> added = new HashMap<>();
    for (Promise one : fresh) {
      BigInteger sum = added.merge(one.risk(), one.amount().units(), BigInteger::add);
      if (total(one.risk()).add(sum).compareTo(one.limit().units()) > 0) {
        return Optional.of(one);
      }
    }
    added.forEach(this::addToTotal);
    fresh.forEach(
        one ->
            promises.computeIfAbsent(one.channel(), id -> new HashMap<>()).put(one.lockId(), one));
    return Optional.empty();
  }

  /** Drops the promises to those of a channel's locks that no longer wait for their secret. */
  public void dropPromises(ChannelId channel, LongPredicate answered) {
    Map<Long, Promise> made = promises.get(channel);
    if (made == null) {
      return;
    }
    for (Promise one : List.copyOf(made.values())) {
      if (answered.test(one.lockId())) {
        made.remove(one.lockId());
        addToTotal(one.risk(), one.amount().units().negate());
      }
    }
    if (made.isEmpty()) {
      promises.remove(channel);
    }
  }

  /** Replaces what a channel has counted and reserved so far. */
  public void count(ChannelId channel, ChannelRisks risks) {
    Map<Risk, BigInteger> old = sums.remove(channel);
    if (old != null) {
      old.forEach((risk, amount) -> addToTotal(risk, amount.negate()));
    }
    risks.sums().forEach((risk, amount) -> add(channel, risk, amount));
    if (risks.duties().isEmpty()) {
      duties.remove(channel);
    } else {
      duties.put(channel, risks.duties());
    }
  }

  @Override
  public BigInteger total(Risk risk) {
    return totals.getOrDefault(risk, BigInteger.ZERO);
  }

  /** The part of a total that some of the channels have. */
  public BigInteger part(Risk risk, Predicate<ChannelId> channels) {
    return sums.entrySet().stream()
        .filter(entry -> channels.test(entry.getKey()))
        .map(entry -> entry.getValue().getOrDefault(risk, BigInteger.ZERO))
        .reduce(BigInteger.ZERO, BigInteger::add);
  }

  @Override
  public boolean reserve(ChannelId channel, Risk risk, BigInteger amount, BigInteger limit) {
    if (total(risk).add(amount).compareTo(limit) > 0) {
      return false;
    }
    add(channel, risk, amount);
    return true;
  }

  @Override
  public long gasAhead(ChannelId channel, LedgerId ledger, long worth) {
    long gas = 0;
    for (Map.Entry<ChannelId, List<Duty>> other : duties.entrySet()) {
      int order = Arrays.compare(other.getKey().value().toBytes(), channel.value().toBytes());
      for (Duty duty : other.getValue()) {
        boolean ahead = duty.worth() > worth || (duty.worth() == worth && order < 0);
        gas += order != 0 && ahead && duty.ledger().equals(ledger) ? duty.gas() : 0;
      }
    }
    return gas;
  }

  private void add(ChannelId channel, Risk risk, BigInteger amount) {
    sums.computeIfAbsent(channel, first -> new HashMap<>()).merge(risk, amount, BigInteger::add);
    addToTotal(risk, amount);
  }

  private void addToTotal(Risk risk, BigInteger change) {
    BigInteger sum = total(risk).add(change);
    if (sum.signum() == 0) {
      totals.remove(risk);
    } else {
      totals.put(risk, sum);
    }
  }
}
