package io.sluice.protocol.chain;

import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.ledger.Withdrawal;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Secret;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A call to the ledger contract that a node wants mined. */
public sealed interface LedgerCall {
  /** Funds the party with this signing address from the node's own account. */
  record Deposit(ChannelParams params, Address party, Address asset, Amount amount)
      implements LedgerCall {}

  record Withdraw(ChannelParams params, SignedHalf half, Withdrawal withdrawal, Signature signature)
      implements LedgerCall {}

  record RevealSecrets(List<Secret> secrets) implements LedgerCall {}

  /**
   * Starts a dispute, or hands newer halves to one.
   *
   * @param request a party's signed request; needed only to start one from another account
   */
  record Dispute(
      ChannelParams params, SignedHalf aliceHalf, SignedHalf bobHalf, @Nullable Signature request)
      implements LedgerCall {}

  /**
   * Pays out these assets on the halves that the dispute ended with. It may be repeated for others.
   */
  record Settle(ChannelParams params, Half aliceHalf, Half bobHalf, List<Address> assets)
      implements LedgerCall {}

  /** Pays out these assets on a co-signed Close. It may be repeated for others. */
  record Close(
      ChannelParams params,
      Half aliceHalf,
      Half bobHalf,
      Signature aliceSignature,
      Signature bobSignature,
      List<Address> assets)
      implements LedgerCall {}
}
