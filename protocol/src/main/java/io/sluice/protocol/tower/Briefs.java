package io.sluice.protocol.tower;

import io.sluice.protocol.chain.Claim;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.crypto.Signer;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.Brief;
import io.sluice.protocol.state.ChannelState;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.LockHash;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes, checks and combines briefs: the data with which a watchtower guards a channel. */
public final class Briefs {
  private Briefs() {}

  /**
   * The brief for a state that is stored.
   *
   * @param waitedForSync whether the other party has had time to show newer halves since we chose
   *     to dispute
   */
  public static Brief of(ChannelState state, Signer signer, boolean waitedForSync) {
    boolean wantsDispute =
        waitedForSync && state.lifecycle().disputing() && !state.lifecycle().frozen();
    return new Brief(
        state.params(),
        state.aliceHalf(),
        state.bobHalf(),
        state.onChain().unpaidAssets().stream().limit(Brief.MAX_ASSETS).toList(),
        state.incoming().claims().stream().map(Claim::secret).distinct().toList(),
        wantsDispute ? signer.sign(state.params().disputeRequestDigest()) : null);
  }

  /**
   * Why a tower refuses a brief. It takes only what the contract would, so that a call never fails
   * when it matters.
   */
  public static Optional<Failure> faultOf(Brief brief, Address client) {
    ChannelParams params = brief.params();
    Address alice = params.alice().signer();
    Address bob = params.bob().signer();
    if (!client.equals(alice) && !client.equals(bob)) {
      return Optional.of(
          Reason.UNKNOWN_CHANNEL.because(client + " is no party to channel " + params.id()));
    }
    Signature request = brief.disputeRequest();
    boolean signed =
        isCoSigned(params, brief.aliceHalf(), alice, bob)
            && isCoSigned(params, brief.bobHalf(), bob, alice)
            && (request == null
                || request.recoveryId(params.disputeRequestDigest(), client).isPresent());
    return signed
        ? Optional.empty()
        : Optional.of(
            Reason.BAD_SIGNATURE.because("the contract would not accept a signature in the brief"));
  }

  /**
   * Keeps the newer of all that two briefs hold. A client that has lost data must not make its
   * tower lose it too.
   */
  public static Brief merge(Brief held, Brief given, Address client) {
    SignedHalf alice = newer(held.aliceHalf(), given.aliceHalf());
    SignedHalf bob = newer(held.bobHalf(), given.bobHalf());
    Set<LockHash> open =
        (held.params().isAlice(client) ? bob : alice)
            .half().locks().stream().map(Lock::hash).collect(Collectors.toSet());
    return new Brief(
        held.params(),
        alice,
        bob,
        Stream.concat(held.assets().stream(), given.assets().stream())
            .distinct()
            .limit(Brief.MAX_ASSETS)
            .sorted()
            .toList(),
        Stream.concat(held.secrets().stream(), given.secrets().stream())
            .distinct()
            .filter(secret -> open.contains(secret.hash()))
            .toList(),
        held.disputeRequest() == null ? given.disputeRequest() : held.disputeRequest());
  }

  /** The halves of a tower's brief that its client seems to have forgotten. */
  public static List<SignedHalf> newerHalves(Brief held, Brief given) {
    List<SignedHalf> newer = new ArrayList<>();
    if (held.aliceHalf().version() > given.aliceHalf().version()) {
      newer.add(held.aliceHalf());
    }
    if (held.bobHalf().version() > given.bobHalf().version()) {
      newer.add(held.bobHalf());
    }
    return newer;
  }

  private static SignedHalf newer(SignedHalf held, SignedHalf given) {
    return given.version() > held.version() ? given : held;
  }

  private static boolean isCoSigned(
      ChannelParams params, SignedHalf signed, Address payer, Address payee) {
    if (signed.version() == 0) {
      return signed.half().equals(Half.empty(payer));
    }
    Bytes32 digest = params.digestOf(signed.half());
    return signed.half().payer().equals(payer)
        && signed.payerSignature().recoveryId(digest, payer).isPresent()
        && signed.payeeSignature().recoveryId(digest, payee).isPresent();
  }
}
