package io.sluice.protocol.rules;

import io.sluice.protocol.crypto.Domain;
import io.sluice.protocol.crypto.PublicKey;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.ledger.SignedHalf;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.LedgerId;

/** Tells a channel that a node has forgotten from one that a stranger has made up. */
public final class ForgottenChannel {
  private ForgottenChannel() {}

  /**
   * Whether a Sync for a channel that we do not know holds a half with our signature. One that
   * gives nothing does not count: such channels are free, and no search of the chain finds them.
   */
  public static boolean isShownBy(ChannelMessage.Sync sync, LedgerId ledger, PublicKey self) {
    SignedHalf ours = sync.recipientHalf();
    SignedHalf theirs = sync.senderHalf();
    return isSigned(sync.channel(), ours, ours.payerSignature(), ledger, self)
        || isSigned(sync.channel(), theirs, theirs.payeeSignature(), ledger, self);
  }

  private static boolean isSigned(
      ChannelId channel, SignedHalf half, Signature signature, LedgerId ledger, PublicKey self) {
    return half.half().totals().stream().anyMatch(total -> total.given().signum() > 0)
        && self.verifies(Domain.of(ledger).digest(half.half().structHash(channel)), signature);
  }
}
