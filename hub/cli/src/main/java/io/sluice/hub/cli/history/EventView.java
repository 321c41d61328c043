package io.sluice.hub.cli.history;

import io.sluice.api.FailureInfo;
import io.sluice.api.earning.ForwardSum;
import io.sluice.api.earning.RefusalSum;
import io.sluice.api.event.MovedFunds;
import io.sluice.api.event.NodeEvent;
import io.sluice.api.invoice.InvoiceChange;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.setting.SettingChange;
import io.sluice.api.watchtower.TowerAction;
import io.sluice.hub.cli.channel.ChannelView;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.node.SettingText;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.value.ChannelId;
import java.math.BigInteger;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The two columns of an event's row that depend on its type. Either may be empty. */
record EventView(String channel, String details) {
  static EventView of(NodeEvent event, Assets assets) {
    if (event instanceof NodeEvent.OfChannel change) {
      return row(change.channel().channelAddress(), change.channel().counterparty().toString());
    } else if (event instanceof NodeEvent.OfPayment change) {
      return ofPayment(change.payment(), assets);
    } else if (event instanceof NodeEvent.OfInvoice change) {
      return ofInvoice(change.invoice(), assets);
    } else if (event instanceof NodeEvent.OfStream change) {
      return row(null, change.stream().counterparty().toString(), change.stream().terms().memo());
    } else if (event instanceof NodeEvent.DepositStarted deposit) {
      return ofFunds(deposit.funds(), "", assets);
    } else if (event instanceof NodeEvent.DepositConfirmed deposit) {
      return ofFunds(deposit.funds(), "", assets);
    } else if (event instanceof NodeEvent.DepositFailed deposit) {
      return ofFunds(deposit.funds(), deposit.failure().message(), assets);
    } else if (event instanceof NodeEvent.WithdrawalObserved withdrawal) {
      return ofFunds(withdrawal.funds(), "", assets);
    } else if (event instanceof NodeEvent.TransferForwarded forwarded) {
      return ofForwards(forwarded.forwards(), assets);
    } else if (event instanceof NodeEvent.ForwardRefused refused) {
      return ofRefusals(refused.refusals(), assets);
    } else if (event instanceof NodeEvent.TowerGuarding guarding) {
      return row(guarding.channel().channelAddress(), "for " + guarding.channel().client());
    } else if (event instanceof NodeEvent.TowerReleased released) {
      return row(released.channel().channelAddress(), "for " + released.channel().client());
    } else if (event instanceof NodeEvent.TowerActed acted) {
      TowerAction action = acted.action();
      return row(action.channelAddress(), ApiText.of(action.kind()), "for " + action.client());
    } else if (event instanceof NodeEvent.AlarmRaised raised) {
      return row(null, raised.alarm().message());
    } else if (event instanceof NodeEvent.AlarmCleared cleared) {
      return row(null, cleared.alarm().message());
    } else if (event instanceof NodeEvent.SettingChanged changed) {
      return ofSetting(changed.change(), assets);
    } else if (event instanceof NodeEvent.NodeRestored || event instanceof NodeEvent.Unknown) {
      return row(null);
    }
    throw MissingCase.of(NodeEvent.class, event);
  }

  private static EventView ofPayment(PaymentInfo payment, Assets assets) {
    FailureInfo failure = payment.failure();
    return row(
        payment.channelAddress(),
        ApiText.of(payment.direction()),
        assets.amountOf(payment),
        payment.memo(),
        failure == null ? "" : failure.message());
  }

  private static EventView ofInvoice(InvoiceChange invoice, Assets assets) {
    FailureInfo failure = invoice.failure();
    return row(
        null,
        invoice.amount() == null
            ? ""
            : assets.format(invoice.chainId(), invoice.assetId(), invoice.amount()),
        Objects.requireNonNullElse(invoice.reference(), ""),
        invoice.memo(),
        failure == null ? "" : failure.message());
  }

  private static EventView ofFunds(MovedFunds funds, String failure, Assets assets) {
    return row(
        funds.channel().channelAddress(),
        assets.format(funds.channel().chainId(), funds.assetId(), funds.amount()),
        "for " + funds.party(),
        failure);
  }

  private static EventView ofSetting(SettingChange change, Assets assets) {
    return row(
        change.scope().channelAddress(),
        "%s for %s: %s -> %s, by %s"
            .formatted(
                change.name(),
                SettingText.of(change.scope(), assets),
                SettingText.of(change.name(), change.oldValue(), change.scope(), assets),
                SettingText.of(change.name(), change.newValue(), change.scope(), assets),
                change.by()));
  }

  private static EventView ofForwards(ForwardSum sum, Assets assets) {
    BigInteger fee = sum.fee();
    return row(
        sum.channelAddress(),
        sum.forwards()
            + " for "
            + assets.format(sum.chainId(), sum.assetId(), sum.received())
            + (fee == null ? "" : ", fee " + assets.format(sum.chainId(), sum.assetId(), fee)));
  }

  private static EventView ofRefusals(RefusalSum sum, Assets assets) {
    return row(
        sum.channelAddress(),
        sum.count() + " " + sum.reason() + ",",
        sum.kind() == RefusalSum.Kind.QUOTE
            ? "quotes:"
            : "fees " + RefusalsCommand.format(sum, sum.fees(), assets) + ":",
        sum.message());
  }

  private static EventView row(@Nullable ChannelId channel, String... details) {
    return new EventView(
        channel == null ? "" : ChannelView.shorten(channel),
        Stream.of(details).filter(part -> !part.isEmpty()).collect(Collectors.joining(" ")));
  }
}
