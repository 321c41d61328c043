package io.sluice.it.bench;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.Request;
import io.sluice.api.channel.OpenChannel;
import io.sluice.api.node.ChainInfo;
import io.sluice.api.node.GetNodeInfo;
import io.sluice.api.setting.ChangeSettings;
import io.sluice.hub.client.ApiClient;
import io.sluice.hub.config.ConfigFile;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.home.Home;
import io.sluice.hub.node.Node;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.crypto.PrivateKey;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.ChannelId;
import io.sluice.wire.bus.WireLimits;
import io.sluice.wire.inprocess.InProcessNetwork;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A whole node in this JVM, with its own home and database, on the week's clock. */
final class WeekNode implements ApiClient {
  final Address address;
  final WeekClock.OfNode time;
  private final Home home;
  private final Node node;
  private @Nullable ChannelId channel;
  private boolean stopped;

  WeekNode(
      Path directory, NodeConfig config, PrivateKey key, WeekClock clock, InProcessNetwork wires) {
    address = key.address();
    time = clock.new OfNode();
    Home.create(directory, ConfigFile.of(config), null);
    home = Home.open(directory);
    Node.Options usual = Node.Options.defaults(time.clock());
    node =
        Node.start(
            home,
            config,
            key,
            new Node.Options(
                usual.policy(),
                new Scheduler(time),
                (parts, settings, signer) -> wires.join(address, WireLimits.DEFAULTS),
                usual.idleTime(),
                null));
  }

  @Override
  public <R> CompletableFuture<R> callAsync(Request<R> request) {
    ApiClient api = node.api();
    return api.callAsync(request);
  }

  void open(String hub) {
    channel = call(new OpenChannel(hub)).channelAddress();
  }

  /** A peer's only one. */
  ChannelId channel() {
    return Objects.requireNonNull(channel);
  }

  void set(Address token, Map<String, Object> values) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    values.forEach((name, value) -> json.put(name, value.toString()));
    call(new ChangeSettings(json).withAssetId(token));
  }

  ChainInfo chain() {
    return call(new GetNodeInfo()).chains().get(0);
  }

  boolean isStopped() {
    return stopped;
  }

  void stop() {
    if (!stopped) {
      stopped = true;
      time.wake();
      try (home) {
        node.close();
      }
    }
  }
}
