package io.sluice.protocol.message;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Secret;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a watchtower needs to guard one party of one channel. None of it can move funds to
 * anyone but the parties.
 *
 * @param assets those that the channel holds, to be paid out after a dispute
 * @param secrets of the party's unpaid incoming locks
 * @param disputeRequest present only once the party wants a dispute, so no tower can start one
 *     unasked
 */
public record Brief(
    ChannelParams params,
    SignedHalf aliceHalf,
    SignedHalf bobHalf,
    List<Address> assets,
    List<Secret> secrets,
    @Nullable Signature disputeRequest) {
  public static final int MAX_ASSETS = 256;

  public Brief {
    assets = List.copyOf(assets);
    secrets = List.copyOf(secrets);
  }

  /** The half in which the other party pays this one. */
  public SignedHalf halfPaying(Address party) {
    return params.isAlice(party) ? bobHalf : aliceHalf;
  }
}
