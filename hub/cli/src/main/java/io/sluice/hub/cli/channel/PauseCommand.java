package io.sluice.hub.cli.channel;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.setting.ChangeSettings;
import io.sluice.api.setting.ChannelSettings;
import io.sluice.api.setting.SettingValues;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.json.Json;
import io.sluice.hub.settings.Setting;
import io.sluice.protocol.value.ChannelId;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "pause", description = "Stop new payments in a channel, in both directions.")
public final class PauseCommand extends DataCommand {
  @Parameters(
      arity = "1..*",
      paramLabel = "CHANNEL",
      description = "Each channel: " + ChannelView.NAMING + ".")
  private List<String> names = List.of();

  @Option(names = "--undo", description = "Let payments through again.")
  private boolean undo;

  @Override
  public void run() {
    NodeClient node = new NodeClient(home());
    List<ChannelId> ids =
        names.stream().map(name -> ChannelView.named(Optional.of(name), node).id()).toList();
    // Unset and not false, or a later pause of the whole node would pass these channels by.
    ObjectNode values = Json.object().put(Setting.PAUSED.name(), undo ? null : Boolean.TRUE);
    SettingValues settings = node.call(new ChangeSettings(values).withChannelAddresses(ids));
    report(settings, () -> Objects.requireNonNull(settings.channels()).forEach(this::show));
  }

  private void show(ChannelSettings settings) {
    String channel = "Channel " + ChannelView.shorten(settings.channelAddress());
    if (!undo) {
      print(
          channel + " is paused. Its open locks still end, and both sides can withdraw and close.");
    } else if (settings.values().path(Setting.PAUSED.name()).asBoolean()) {
      print(
          channel
              + " is still paused with the whole "
              + settings.sources().get(Setting.PAUSED.name())
              + ": see `sluice settings --changed`");
    } else {
      print(channel + " is not paused any more");
    }
  }
}
