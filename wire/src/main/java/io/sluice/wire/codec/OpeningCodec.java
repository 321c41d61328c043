package io.sluice.wire.codec;

import io.sluice.protocol.MissingCase;
import io.sluice.protocol.ledger.Half;
import io.sluice.protocol.message.OpeningMessage;
import io.sluice.protocol.message.OpeningMessage.Proposal;
import io.sluice.protocol.message.OpeningMessage.ProposalAccepted;
import io.sluice.protocol.message.OpeningMessage.ProposalRejected;
import io.sluice.wire.schema.Schema;

/** The messages that open a channel. */
final class OpeningCodec {
  private OpeningCodec() {}

  static void write(OpeningMessage message, Schema.Envelope.Builder out) {
    if (message instanceof Proposal proposal) {
      out.setProposal(
          Schema.Proposal.newBuilder()
              .setNonce(Values.write(proposal.nonce()))
              .setLedger(Values.write(proposal.ledger()))
              .setKey(Values.write(proposal.key()))
              .setPayout(Values.write(proposal.payout()))
              .setDisputeTimeoutSeconds(Values.write(proposal.disputeTimeout()))
              .addAllAssets(proposal.assets().stream().map(Values::write).toList()));
    } else if (message instanceof ProposalAccepted accepted) {
      out.setProposalAccepted(
          Schema.ProposalAccepted.newBuilder()
              .setProposalNonce(Values.write(accepted.proposalNonce()))
              .setNonce(Values.write(accepted.nonce()))
              .setKey(Values.write(accepted.key()))
              .setPayout(Values.write(accepted.payout())));
    } else if (message instanceof ProposalRejected rejected) {
      out.setProposalRejected(
          Schema.ProposalRejected.newBuilder()
              .setProposalNonce(Values.write(rejected.proposalNonce()))
              .setFailure(Values.write(rejected.failure())));
    } else {
      throw MissingCase.of(OpeningMessage.class, message);
    }
  }

  static Proposal read(Schema.Proposal in) {
    return new Proposal(
        Values.word(in.getNonce()),
        Values.ledger(in.getLedger()),
        Values.key(in.getKey()),
        Values.address(in.getPayout()),
        Values.duration(in.getDisputeTimeoutSeconds()),
        Values.list("assets", Half.MAX_ASSETS, in.getAssetsList(), Values::address));
  }

  static ProposalAccepted read(Schema.ProposalAccepted in) {
    return new ProposalAccepted(
        Values.word(in.getProposalNonce()),
        Values.word(in.getNonce()),
        Values.key(in.getKey()),
        Values.address(in.getPayout()));
  }

  static ProposalRejected read(Schema.ProposalRejected in) {
    return new ProposalRejected(
        Values.word(in.getProposalNonce()), Values.failure(in.hasFailure(), in.getFailure()));
  }
}
