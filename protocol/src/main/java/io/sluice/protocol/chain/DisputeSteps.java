package io.sluice.protocol.chain;

import io.sluice.protocol.chain.ChainEvent.Disputed;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LockHash;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The calls that carry a dispute to its payout. A channel and a watchtower decide alike. */
public record DisputeSteps(ChannelParams params, SignedHalf aliceHalf, SignedHalf bobHalf) {
  /** Whether no confirmed block can still change the dispute's halves. */
  public static boolean isOver(Disputed dispute, ChainView chain) {
    return chain.confirmedTime().isAfter(dispute.deadline());
  }

  /** The request may be null when a party sends the call from its own account. */
  public Submission start(@Nullable Signature request) {
    return new Submission(
        key("dispute"), new LedgerCall.Dispute(params, aliceHalf, bobHalf, request), null);
  }

  /**
   * Pays out the assets that a concluded channel still holds. The logs do not say whether a Close
   * or the dispute fixed the outcome. The wrong call is never sent, as it would revert.
   */
  public List<Submission> payOutTheRest(
      @Nullable Disputed dispute, boolean mayBeClosed, List<Address> assets) {
    List<Submission> calls = new ArrayList<>();
    if (dispute != null && !assets.isEmpty()) {
      calls.add(payOut(dispute.aliceHalf(), dispute.bobHalf(), assets));
    }
    if ((dispute == null || mayBeClosed) && !assets.isEmpty()) {
      calls.add(payOut(aliceHalf.half(), bobHalf.half(), assets));
    }
    return calls;
  }

  /** Hands in our halves, if either is newer than the contract's and there is still time. */
  public Optional<Submission> answer(Disputed dispute, ChainView chain) {
    boolean newer =
        aliceHalf.version() > dispute.aliceHalf().version()
            || bobHalf.version() > dispute.bobHalf().version();
    return newer && !isOver(dispute, chain)
        ? Optional.of(
            new Submission(
                key("answer"),
                new LedgerCall.Dispute(params, aliceHalf, bobHalf, null),
                dispute.deadline()))
        : Optional.empty();
  }

  /** Pays out, once the timeout has passed and each lock is revealed or expired. */
  public Optional<Submission> settle(
      Disputed dispute, ChainView chain, Predicate<LockHash> revealed, List<Address> assets) {
    boolean ready =
        !assets.isEmpty()
            && isOver(dispute, chain)
            && Stream.concat(
                    dispute.aliceHalf().locks().stream(), dispute.bobHalf().locks().stream())
                .allMatch(
                    lock -> chain.headTime().isAfter(lock.expiry()) || revealed.test(lock.hash()));
    return ready
        ? Optional.of(payOut(dispute.aliceHalf(), dispute.bobHalf(), assets))
        : Optional.empty();
  }

  /** The time after which neither the timeout nor a lock holds up the payout. */
  public static Instant payoutDue(Disputed dispute, Predicate<LockHash> revealed) {
    return Stream.concat(dispute.aliceHalf().locks().stream(), dispute.bobHalf().locks().stream())
        .filter(lock -> !revealed.test(lock.hash()))
        .map(Lock::expiry)
        .reduce(dispute.deadline(), BinaryOperator.maxBy(Instant::compareTo));
  }

  private Submission payOut(Half alice, Half bob, List<Address> assets) {
    String key =
        "settle:"
            + params.id()
            + ":"
            + alice.version()
            + ":"
            + bob.version()
            + ":"
            + Hashes.keccak(assets.toString());
    return new Submission(key, new LedgerCall.Settle(params, alice, bob, assets), null);
  }

  private String key(String step) {
    return step + ":" + params.id() + ":" + aliceHalf.version() + ":" + bobHalf.version();
  }
}
