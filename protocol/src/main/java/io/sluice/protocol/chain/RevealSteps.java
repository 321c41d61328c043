package io.sluice.protocol.chain;

import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.math.BigInteger;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;

/** Which secrets to put on chain. A channel and a watchtower decide alike. */
public final class RevealSteps {
  /** One call must fit in the gas that a node keeps in reserve. */
  public static final int MAX_BATCH = 32;

  private RevealSteps() {}

  /**
   * The batches under way that still secure something, and new ones for what has fallen due since.
   */
  public static List<List<Claim>> batches(
      List<List<Claim>> underWay,
      Collection<Claim> claims,
      ChainView chain,
      Timing timing,
      Predicate<Claim> dueAtOnce,
      Function<Address, Amount> revealCost) {
    Set<Claim> open = new LinkedHashSet<>(claims);
    List<List<Claim>> batches = new ArrayList<>();
    for (List<Claim> batch : underWay) {
      if (batch.stream()
          .anyMatch(
              claim -> open.contains(claim) && chain.headTime().isBefore(claim.lock().expiry()))) {
        batches.add(batch);
      }
    }
    batches.forEach(batch -> batch.forEach(open::remove));
    batches.addAll(due(open, chain, timing, dueAtOnce, revealCost));
    return List.copyOf(batches);
  }

  /**
   * The claims to reveal now. Half of a lone reveal's cost is the transaction's and half is the
   * secret's, so a lock below half the cost never pays its way, and a batch of n must be worth n +
   * 1 halves. Revealing any less would let a payer drain our gas with dust.
   *
   * @param dueAtOnce those that do not wait for their margin, as in a dispute
   * @param revealCost by asset, the amount that is worth one reveal transaction
   */
  private static List<List<Claim>> due(
      Collection<Claim> claims,
      ChainView chain,
      Timing timing,
      Predicate<Claim> dueAtOnce,
      Function<Address, Amount> revealCost) {
    Map<Address, List<Claim>> byAsset = new TreeMap<>();
    for (Claim claim : claims) {
      Lock lock = claim.lock();
      boolean urgent =
          dueAtOnce.test(claim) || !chain.headTime().plus(timing.margin()).isBefore(lock.expiry());
      boolean paysItsWay = halves(lock).compareTo(revealCost.apply(lock.asset()).units()) >= 0;
      if (urgent && paysItsWay && chain.headTime().isBefore(lock.expiry())) {
        byAsset.computeIfAbsent(lock.asset(), asset -> new ArrayList<>()).add(claim);
      }
    }
    // The largest of every asset go first, in case the gas runs out before the rest.
    byAsset
        .values()
        .forEach(
            all ->
                all.sort(Comparator.comparing((Claim claim) -> claim.lock().amount()).reversed()));
    List<List<Claim>> due = new ArrayList<>();
    for (int from = 0; from < claims.size(); from += MAX_BATCH) {
      for (Map.Entry<Address, List<Claim>> asset : byAsset.entrySet()) {
        List<Claim> batch = asset.getValue().stream().skip(from).limit(MAX_BATCH).toList();
        if (!batch.isEmpty() && isWorthItsGas(batch, revealCost.apply(asset.getKey()))) {
          due.add(batch);
        }
      }
    }
    return due;
  }

  private static boolean isWorthItsGas(List<Claim> batch, Amount revealCost) {
    BigInteger worth =
        batch.stream().map(claim -> halves(claim.lock())).reduce(BigInteger.ZERO, BigInteger::add);
    return worth.compareTo(revealCost.units().multiply(BigInteger.valueOf(batch.size() + 1L))) >= 0;
  }

  /** One transaction for some claims, due before the first of them expires. */
  public static Submission submission(List<Claim> claims) {
    Instant deadline =
        claims.stream()
            .map(claim -> claim.lock().expiry())
            .min(Comparator.naturalOrder())
            .orElseThrow();
    Bytes32 name =
        StructHash.ofArray(claims.stream().map(claim -> claim.lock().hash().value()).toList());
    List<Secret> secrets = claims.stream().map(Claim::secret).distinct().toList();
    return new Submission(
        "reveal:" + name + ":" + deadline.getEpochSecond(),
        new LedgerCall.RevealSecrets(secrets),
        deadline);
  }

  private static BigInteger halves(Lock lock) {
    return lock.amount().units().shiftLeft(1);
  }
}
