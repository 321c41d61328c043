package io.sluice.hub.cli.channel;

import io.sluice.api.Request;
import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.ChannelSummary;
import io.sluice.api.channel.CloseChannel;
import io.sluice.api.channel.DisputeChannel;
import io.sluice.api.channel.ListChannels;
import io.sluice.hub.cli.client.Activity;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.CommandFailure;
import io.sluice.hub.cli.command.Consent;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.hub.time.Faults;
import io.sluice.hub.time.Futures;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Closes many channels. One that fails holds up no other. */
public final class ManyCloses {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(500);
  private static final int AT_ONCE = 8;

  private final DataCommand command;
  private final NodeClient node;
  private final boolean force;
  private final Map<ChannelId, Result> results = new LinkedHashMap<>();

  /**
   * What became of one channel, as {@code --json} prints it.
   *
   * @param error why the node did not begin or finish its close
   */
  public record Result(
      ChannelId channelAddress,
      Address counterparty,
      ChannelInfo.Status status,
      @Nullable String error) {}

  ManyCloses(DataCommand command, NodeClient node, boolean force) {
    this.command = command;
    this.node = node;
    this.force = force;
  }

  /** Waits so long for the payouts. The node carries on with those that take longer. */
  void run(List<ChannelSummary> channels, Consent consent, Duration patience) {
    if (channels.isEmpty()) {
      command.report(List.<Result>of(), () -> command.print("No channel fits."));
      return;
    }
    preview(channels);
    if (force) {
      channels.stream()
          .map(ChannelSummary::chainId)
          .distinct()
          .forEach(chainId -> ChannelView.warningOfNoGas(node, chainId).ifPresent(command::note));
    }
    consent.requireEvenInScript(
        command,
        force
            ? "Close these %d channels alone, and wait their dispute timeouts for the funds."
                .formatted(channels.size())
            : "Close these %d channels.".formatted(channels.size()));
    for (int first = 0; first < channels.size(); first += AT_ONCE) {
      Futures.all(channels.stream().skip(first).limit(AT_ONCE).map(this::begin).toList())
          .join()
          .forEach(result -> results.put(result.channelAddress(), result));
    }
    awaitPayouts(patience);
    command.report(List.copyOf(results.values()), this::show);
    long failed = results.values().stream().filter(result -> result.error() != null).count();
    if (failed > 0) {
      throw new CommandFailure(
          "%d of %d channels could not be closed".formatted(failed, results.size()));
    }
  }

  private void preview(List<ChannelSummary> channels) {
    Table table = new Table("CHANNEL", "CHAIN", "COUNTERPARTY", "STATUS", "LAST ACTIVE");
    for (ChannelSummary row : channels) {
      table.row(
          ChannelView.shorten(row.channelAddress()),
          Long.toString(row.chainId()),
          row.counterparty().toString(),
          ApiText.of(row.status()),
          Activity.text(row.activeAt()));
    }
    table.lines().forEach(command::note);
    if (!force && node.info().chains().stream().anyMatch(chain -> !chain.hasGas())) {
      command.note("Where the node has no gas, its hub sends the transaction, for a fee.");
    }
  }

  private CompletableFuture<Result> begin(ChannelSummary row) {
    ChannelId id = row.channelAddress();
    Request<ChannelInfo> request = force ? new DisputeChannel(id) : new CloseChannel(id);
    return node.callAsync(request)
        .handle(
            (info, error) ->
                error == null
                    ? new Result(id, row.counterparty(), info.status(), null)
                    : new Result(
                        id,
                        row.counterparty(),
                        row.status(),
                        String.valueOf(Faults.causeOf(error).getMessage())));
  }

  private void awaitPayouts(Duration patience) {
    Scheduler scheduler = Scheduler.system();
    long began = scheduler.nanoTime();
    long noted = 0;
    for (long left = waiting(); left > 0; left = waiting()) {
      if (scheduler.since(began).compareTo(patience) >= 0) {
        return;
      }
      if (left != noted) {
        noted = left;
        command.note("Waiting for " + left + " payouts. The node carries on if you stop waiting.");
      }
      scheduler.delay(POLL_INTERVAL).join();
      try {
        node.findChannels(new ListChannels()).forEach(this::update);
      } catch (CommandFailure | RefusedException e) {
        command.note("Stopped waiting: " + e.getMessage());
        return;
      }
    }
  }

  private long waiting() {
    return results.values().stream()
        .filter(result -> result.error() == null && result.status() != ChannelInfo.Status.CLOSED)
        .count();
  }

  private void update(ChannelSummary row) {
    results.computeIfPresent(
        row.channelAddress(),
        (id, old) -> new Result(id, old.counterparty(), row.status(), old.error()));
  }

  private void show() {
    Table table = new Table("CHANNEL", "COUNTERPARTY", "STATUS", "NOTE");
    for (Result result : results.values()) {
      String pending = result.status() == ChannelInfo.Status.CLOSED ? "" : "the node carries on";
      table.row(
          ChannelView.shorten(result.channelAddress()),
          result.counterparty().toString(),
          ApiText.of(result.status()),
          result.error() == null ? pending : "failed: " + result.error());
    }
    command.print(table);
  }
}
