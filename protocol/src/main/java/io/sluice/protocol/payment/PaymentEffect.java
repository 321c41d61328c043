package io.sluice.protocol.payment;

import io.sluice.protocol.route.Shortage;
import io.sluice.protocol.route.Stop;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.PaymentId;
import java.util.List;

/** Something to do once a decision's events are stored. */
public sealed interface PaymentEffect {
  /** Run once. If it may have been lost, the channel is asked, and never told again. */
  record Give(ChannelId channel, Input.Give command) implements PaymentEffect {}

  record Inquire(ChannelId channel, PaymentId attempt) implements PaymentEffect {}

  /** Find a route for the payment's next try. A refund that has to wait pauses first. */
  record Plan(OpenPayment payment, boolean afterPause) implements PaymentEffect {
    public Plan(OpenPayment payment) {
      this(payment, false);
    }
  }

  /** The hubs' terms on this path may be what failed. */
  record Distrust(List<Stop> path) implements PaymentEffect {}

  /** Other payments of this asset should try the link last. */
  record Suspect(Shortage shortage, Asset asset) implements PaymentEffect {}

  /** A part of a payment to us was waiting. If this is lost, its channel asks again. */
  record Release(ChannelId channel, Input.InvoiceChecked answer) implements PaymentEffect {}
}
