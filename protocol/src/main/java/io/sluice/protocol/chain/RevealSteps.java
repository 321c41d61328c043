package io.sluice.protocol.chain;

import io.sluice.protocol.crypto.StructHash;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.Secret;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Which secrets to put on chain. A channel and a watchtower decide alike.
 *
 * @param underWay kept so that each batch is asked for again under the same key
 * @param unpaid the claims of the last step. A newer one is most likely about to be paid.
 */
public record RevealSteps(List<List<Claim>> underWay, Set<Claim> unpaid) {
  public static final RevealSteps NONE = new RevealSteps(List.of(), Set.of());

  /** One call must fit in the gas that a node keeps in reserve. */
  public static final int MAX_BATCH = 32;

  /** Says which of the claims that could go now are given gas. */
  @FunctionalInterface
  public interface Choice {
    /** The result has the most valuable first, in case the gas runs out before the rest. */
    List<Claim> of(List<Claim> candidates);
  }

  /**
   * Drops the batches that no longer secure anything, and adds new ones once a claim falls due. The
   * other unpaid claims go along with it, or staggered expiries would cost a transaction each.
   *
   * @param dueAtOnce those that do not wait for their margin, as in a dispute
   */
  public RevealSteps next(
      List<Claim> claims,
      ChainView chain,
      Timing timing,
      Predicate<Claim> dueAtOnce,
      Choice choice) {
    Set<Claim> open =
        claims.stream()
            .filter(claim -> chain.headTime().isBefore(claim.deadline()))
            .collect(Collectors.toCollection(LinkedHashSet::new));
    List<List<Claim>> batches =
        underWay.stream()
            .filter(batch -> batch.stream().anyMatch(open::contains))
            .collect(Collectors.toCollection(ArrayList::new));
    batches.forEach(batch -> batch.forEach(open::remove));

    Predicate<Claim> due =
        dueAtOnce.or(claim -> !chain.headTime().plus(timing.margin()).isBefore(claim.deadline()));
    List<Claim> candidates = open.stream().filter(unpaid::contains).toList();
    List<Claim> chosen = candidates.stream().anyMatch(due) ? choice.of(candidates) : List.of();
    if (chosen.stream().anyMatch(due)) {
      for (int from = 0; from < chosen.size(); from += MAX_BATCH) {
        batches.add(List.copyOf(chosen.subList(from, Math.min(chosen.size(), from + MAX_BATCH))));
      }
    }
    return new RevealSteps(List.copyOf(batches), open);
  }

  public List<Submission> submissions() {
    return underWay.stream().map(RevealSteps::submission).toList();
  }

  /** One transaction for some claims, due by the first of their deadlines. */
  private static Submission submission(List<Claim> claims) {
    Instant deadline =
        claims.stream().map(Claim::deadline).min(Comparator.naturalOrder()).orElseThrow();
    Bytes32 name =
        StructHash.ofArray(claims.stream().map(claim -> claim.lock().hash().value()).toList());
    List<Secret> secrets = claims.stream().map(Claim::secret).distinct().toList();
    return new Submission(
        "reveal:" + name + ":" + deadline.getEpochSecond(),
        new LedgerCall.RevealSecrets(secrets),
        deadline);
  }
}
