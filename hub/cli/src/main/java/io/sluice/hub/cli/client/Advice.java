package io.sluice.hub.cli.client;

import io.sluice.api.FailureInfo;
import io.sluice.protocol.failure.Reason;
import java.util.Optional;
import picocli.CommandLine.Model.CommandSpec;

/** Names the commands and options that help after a refusal. The node's own words name none. */
public final class Advice {
  private Advice() {}

  /** For a payment. What another node lacks is not for the payer's commands to mend. */
  public static Optional<String> after(FailureInfo failure) {
    Reason reason = Reason.valueOf(failure.reason());
    return failure.node() == null || reason == Reason.NO_CAPACITY || reason == Reason.NO_ROUTE
        ? after(reason)
        : Optional.empty();
  }

  /** For any command. Advice on payments would mislead after one that makes none. */
  public static Optional<String> after(Reason reason, CommandSpec command) {
    if (reason == Reason.FEE_TOO_HIGH && command.findOption("--max-fee") == null) {
      return Optional.ofNullable(command.findOption("--fee")).map(fee -> "--fee sets the limit.");
    }
    if (reason == Reason.INSUFFICIENT_FUNDS && command.name().equals("deploy")) {
      return Optional.of("Send that address some of the chain's coin, and run the command again.");
    }
    if (reason == Reason.INSUFFICIENT_FUNDS && command.name().equals("deposit")) {
      return Optional.of("`sluice wallet` shows what the node can deposit.");
    }
    return after(reason);
  }

  private static Optional<String> after(Reason reason) {
    return Optional.ofNullable(
        switch (reason) {
          case INSUFFICIENT_FUNDS ->
              "See `sluice channels` and `sluice wallet`; `sluice deposit` funds a channel.";
          case NO_GAS ->
              "Send the chain's coin to the address that `sluice wallet` shows. `withdraw --fee` needs none.";
          case NO_ROUTE ->
              "See `sluice channels`, `sluice peers` and `sluice routes`: a funded channel must lead to the payee's hub.";
          case NO_CAPACITY -> "The payee asks for it with `sluice capacity`.";
          case FEE_TOO_HIGH ->
              "`sluice routes INVOICE` shows the fees, and --max-fee raises the limit.";
          case INVALID_INVOICE -> "Copy all of it again, or ask the payee for a new one.";
          case INVOICE_ALREADY_PAID, UNKNOWN_PAYMENT -> "See `sluice payments`.";
          case PAYMENT_ID_REUSED -> "Choose another --id.";
          case UNKNOWN_PEER, PEER_UNREACHABLE, PEER_OFFLINE ->
              "See `sluice peers`, and reach a node with `sluice connect 0xADDRESS@host:port`.";
          case CHANNEL_NOT_OPEN -> "See `sluice channels`.";
          case CHAIN_STALE -> "See the alarms in `sluice info`, and check the chain's rpc-urls.";
          case HISTORY_LOST -> "Ask the payee, or look on chain, before you use another --id.";
          case TIMED_OUT -> "It may still take effect: see `sluice events` before you repeat it.";
          case BUSY -> "Try again in a moment.";
          case UNKNOWN_TOKEN -> "See `sluice token list`.";
          default -> null;
        });
  }
}
