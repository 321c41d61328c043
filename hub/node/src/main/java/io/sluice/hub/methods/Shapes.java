package io.sluice.hub.methods;

import io.sluice.hub.call.Schema;
import io.sluice.persistence.history.PaymentRow;
import io.sluice.protocol.state.ChannelStatus;

/** The values that several methods take or give. */
final class Shapes {
  static final Schema ADDRESS =
      Schema.matching("0x[0-9a-fA-F]{40}")
          .described("Lower case or checksummed. The native coin is the zero address.")
          .named("Address");
  static final Schema WORD = Schema.matching("0x[0-9a-fA-F]{64}").named("Bytes32");
  static final Schema AMOUNT =
      Schema.matching("[0-9]+").described("In base units.").named("Amount");
  static final Schema SIGNED_AMOUNT = Schema.matching("-?[0-9]+").described("In base units.");
  static final Schema SECONDS =
      Schema.matching("[0-9]+")
          .described("A duration, or a block time since 1970.")
          .named("Seconds");
  static final Schema NUMBER =
      Schema.INTEGER.or("string").described("A whole number, or its digits.").named("Number");
  static final Schema TIME =
      Schema.TEXT.described("In ISO 8601. A parameter may be just a date, in UTC.").named("Time");
  static final Schema PEER = Schema.TEXT.described("0xADDRESS@host:port");
  static final Schema IGNORED = Schema.ANY.described("Vector's engine takes it. It is ignored.");

  static final Schema ONE_CHANNEL = Schema.OBJECT.with("channelAddress", WORD);
  static final Schema FAILURE =
      Schema.OBJECT.with("reason message", Schema.TEXT).with("node?", ADDRESS).named("Failure");
  static final Schema PAIR = Schema.OBJECT.with("to", ADDRESS.list()).with("amount", AMOUNT.list());
  static final Schema PAYOUTS =
      PAIR.with("assetId", ADDRESS).with("credited?", Schema.BOOLEAN.list()).list();

  static final Schema CHANNEL_FIELDS =
      ONE_CHANNEL
          .with("chainId", Schema.INTEGER)
          .with("alice bob", ADDRESS)
          .with("timeout disputeDeadline?", SECONDS)
          .with("status", Schema.oneOf(ChannelStatus.values()))
          .with("inDispute", Schema.BOOLEAN)
          .with("assetIds", ADDRESS.list())
          .with("balances", PAIR.list())
          .with("locked", AMOUNT.list())
          .with("unconfirmedDeposits", AMOUNT.list().list())
          .with("payouts", PAYOUTS);
  static final Schema CHANNEL = CHANNEL_FIELDS.named("Channel");

  static final Schema PAYMENT_FIELDS =
      ONE_CHANNEL
          .with("paymentId memo", Schema.TEXT)
          .with("status", Schema.oneOf(PaymentRow.Status.values()))
          .with("direction", Schema.oneOf(PaymentRow.Direction.values()))
          .with("kind", Schema.oneOf(PaymentRow.Kind.values()))
          .with("amount fee fromAmount?", AMOUNT)
          .with("chainId fromChainId?", Schema.INTEGER)
          .with("assetId counterparty fromAssetId?", ADDRESS)
          .with("createdAt", TIME)
          .with("lockHash? preImage? transactionHash?", WORD)
          .with("routingId?", Schema.TEXT.or("null"))
          .with("meta?", Schema.OBJECT)
          .with("failure?", FAILURE);
  static final Schema PAYMENT = PAYMENT_FIELDS.named("Payment");

  static final Schema TRANSFER =
      ONE_CHANNEL
          .with("transferId", WORD)
          .with("routingId", Schema.TEXT.or("null"))
          .with("initiator responder assetId", ADDRESS)
          .with("amount", AMOUNT)
          .with("transferState", Schema.OBJECT.with("lockHash", WORD).with("expiry", SECONDS))
          .with("transferResolver?", Schema.OBJECT.with("preImage", WORD))
          .with("meta", Schema.OBJECT)
          .with("failure?", FAILURE)
          .named("Transfer");

  static final Schema FORWARDS =
      ONE_CHANNEL
          .with("start?", TIME)
          .with("counterparty assetId forwardedAssetId?", ADDRESS)
          .with("chainId forwards forwardedChainId?", Schema.INTEGER)
          .with("received forwarded", AMOUNT)
          .with("fee?", SIGNED_AMOUNT)
          .named("Forwards");

  static final Schema ASSET =
      Schema.OBJECT
          .with("assetId", ADDRESS)
          .with("symbol", Schema.TEXT)
          .with("decimals", Schema.INTEGER);
  static final Schema MINED = Schema.OBJECT.with("transactionHash", WORD);

  private Shapes() {}
}
