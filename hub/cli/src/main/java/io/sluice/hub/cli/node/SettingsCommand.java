package io.sluice.hub.cli.node;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.Request;
import io.sluice.api.setting.ChangeSettings;
import io.sluice.api.setting.ChangedSetting;
import io.sluice.api.setting.ChannelSettings;
import io.sluice.api.setting.GetSettings;
import io.sluice.api.setting.ListChangedSettings;
import io.sluice.api.setting.SettingValues;
import io.sluice.hub.cli.channel.ChannelView;
import io.sluice.hub.cli.client.Assets;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.client.TypedAmount;
import io.sluice.hub.cli.command.ChainOption;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Table;
import io.sluice.hub.json.Json;
import io.sluice.hub.settings.RpcUrls;
import io.sluice.hub.settings.Setting;
import io.sluice.protocol.paste.Pasted;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "settings",
    description = "Show or change fees, limits and other run-time settings.")
public final class SettingsCommand extends DataCommand {
  @Parameters(
      arity = "0..*",
      paramLabel = "NAME=VALUE",
      description =
          "Such as feePpm=500 or \"feeFlat=0.01 TST\". With nothing after the sign, it is unset.")
  private List<String> changes = List.of();

  @Option(names = "--asset", paramLabel = "SYMBOL", description = "For this asset only.")
  private @Nullable String symbol;

  @Option(
      names = "--channel",
      paramLabel = "CHANNEL",
      description = "For this channel only. May be repeated.")
  private final List<String> channels = new ArrayList<>();

  @Option(
      names = "--changed",
      description = "List all that differ from their defaults, in every scope.")
  private boolean changedOnly;

  @Mixin private final ChainOption chain = new ChainOption();

  @Override
  public void run() {
    if (changedOnly
        && (!changes.isEmpty() || symbol != null || !channels.isEmpty() || chain.id != null)) {
      throw wrongUsage("--changed lists every scope, and goes with no scope or change");
    }
    NodeClient node = new NodeClient(home());
    if (changedOnly) {
      List<ChangedSetting> changed = node.call(new ListChangedSettings());
      report(changed, () -> showChanged(changed, node.assets()));
      return;
    }
    Assets.Known asset = symbol == null ? null : node.assets().named(symbol, chain.id);
    SettingValues settings = node.call(request(node, asset));
    report(settings, () -> show(settings, asset));
  }

  private Request<SettingValues> request(NodeClient node, Assets.@Nullable Known asset) {
    Long chainId = asset == null ? chain.id : Long.valueOf(asset.chainId());
    Address assetId = asset == null ? null : asset.assetId();
    List<ChannelId> ids =
        channels.isEmpty()
            ? null
            : channels.stream()
                .map(name -> ChannelView.named(Optional.of(name), node).id())
                .toList();
    if (changes.isEmpty()) {
      return new GetSettings(chainId, assetId, ids);
    }
    ObjectNode values = Json.object();
    changes.forEach(change -> put(values, change, asset));
    return new ChangeSettings(chainId, assetId, ids, values);
  }

  private void show(SettingValues settings, Assets.@Nullable Known asset) {
    if (channels.size() < 2) {
      print(table(settings.values(), settings.sources(), asset));
      return;
    }
    for (ChannelSettings channel : Objects.requireNonNull(settings.channels())) {
      print("Channel " + channel.channelAddress());
      print(table(channel.values(), channel.sources(), asset));
    }
  }

  private void showChanged(List<ChangedSetting> changed, Assets assets) {
    if (changed.isEmpty()) {
      print("Every setting has its default.");
      return;
    }
    Table table = new Table("SETTING", "FOR", "CHANNEL", "DEFAULT", "VALUE");
    for (ChangedSetting row : changed) {
      ChannelId channel = row.scope().channelAddress();
      table.row(
          row.name(),
          SettingText.of(row.scope(), assets),
          channel == null ? "" : ChannelView.shorten(channel),
          SettingText.of(row.name(), row.defaultValue(), row.scope(), assets),
          SettingText.of(row.name(), row.value(), row.scope(), assets));
    }
    print(table);
  }

  private void put(ObjectNode values, String change, Assets.@Nullable Known asset) {
    int sign = change.indexOf('=');
    if (sign < 1) {
      throw wrongUsage("expected NAME=VALUE, not '" + change + "'");
    }
    String name = change.substring(0, sign).strip();
    String text = change.substring(sign + 1).strip();
    if (text.isEmpty()) {
      values.putNull(name);
    } else if ((SettingText.isA(name, Setting.PeerList.class)
            || SettingText.isA(name, RpcUrls.class)
            || SettingText.isA(name, Setting.Addresses.class))
        && (!text.startsWith("[") || text.matches("\\[[\\p{XDigit}:.]+]:.*"))) {
      // A bracket starts JSON, unless it starts an IPv6 address.
      values.set(
          name, Json.texts(Stream.of(text.split("\\s*,\\s*", -1)).map(this::asPasted).toList()));
    } else if (!SettingText.isAmount(name) || text.matches("auto|never")) {
      values.set(name, jsonOf(name, asPasted(text)));
    } else if (asset == null) {
      throw wrongUsage(name + " is an amount, so it needs --asset");
    } else {
      values.put(
          name,
          parseArgument(
                  () ->
                      text.matches("[0-9.]+")
                          ? asset.unit().parse(text)
                          : TypedAmount.parse(text).in(asset))
              .toString());
    }
  }

  /** An address or a peer's loses what a mail has added. Any other text stays as it is. */
  private String asPasted(String text) {
    return text.matches("(?s)[^\\w\\[]*0x.*") ? parseArgument(() -> Pasted.word(text)) : text;
  }

  private JsonNode jsonOf(String name, String text) {
    try {
      return text.matches("true|false|\\[.*")
          ? new ObjectMapper().readTree(text)
          : JsonNodeFactory.instance.textNode(text);
    } catch (JsonProcessingException e) {
      throw wrongUsage(name + ": the list is not valid JSON");
    }
  }

  private Table table(
      ObjectNode values, Map<String, String> sources, Assets.@Nullable Known asset) {
    Table table = new Table("SETTING", "FROM", "VALUE");
    Set<String> named =
        changes.stream().map(change -> change.split("=", 2)[0].strip()).collect(Collectors.toSet());
    ObjectNode shown = named.isEmpty() ? values : values.deepCopy().retain(named);
    shown.forEachEntry(
        (name, value) ->
            table.row(
                name,
                sources.getOrDefault(name, ""),
                value.isNull() || (asset == null && SettingText.needsAsset(name, value))
                    ? "by asset: see --asset"
                    : SettingText.of(name, value, asset)));
    return table;
  }
}
