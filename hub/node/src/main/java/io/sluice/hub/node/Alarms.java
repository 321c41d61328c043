package io.sluice.hub.node;

import io.sluice.hub.chain.Chains;
import io.sluice.hub.channel.ChannelDirectory;
import io.sluice.persistence.database.Database;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.FailureWords;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.value.Hashes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What needs the operator's attention, one sentence each. */
final class Alarms implements Supplier<List<String>> {
  private final List<Source> sources = new ArrayList<>();
  private final FailureWords words;

  /** Its name begins the ids of its alarms. */
  private record Source(String name, Supplier<List<String>> sentences) {}

  /** With the alarms that every node has. */
  Alarms(
      CompletableFuture<Failure> failure,
      Database database,
      Chains chains,
      ChannelDirectory directory) {
    this.words = chains.words();
    add(
        "node",
        () ->
            Stream.ofNullable(failure.getNow(null))
                .map(why -> "The node cannot go on, and signs nothing: " + why.detail())
                .toList());
    add(
        "database",
        () ->
            database
                .outage()
                .map(why -> "The node waits for its database, and signs nothing: " + why)
                .stream()
                .toList());
    chains
        .all()
        .forEach(
            chain ->
                add("chain-" + chain.config().ledger().chainId(), () -> chain.status().alarms()));
    add("frozen", () -> frozen(directory.index().count(ChannelStatus.FROZEN)));
  }

  /** Only while the node starts. */
  Alarms add(String name, Supplier<List<String>> sentences) {
    sources.add(new Source(name, sentences));
    return this;
  }

  @Override
  public List<String> get() {
    return bySource().stream().map(Map.Entry::getValue).toList();
  }

  /** An id stays the same while only the figures in its sentence change. */
  Map<String, String> byId() {
    Map<String, String> all = new LinkedHashMap<>();
    for (Map.Entry<String, String> alarm : bySource()) {
      String fixed = alarm.getValue().replaceAll("0x\\p{XDigit}+|[0-9]+(\\.[0-9]+)?", "");
      all.putIfAbsent(
          alarm.getKey() + ":" + Hashes.keccak(fixed).toString().substring(2, 10),
          alarm.getValue());
    }
    return all;
  }

  private List<Map.Entry<String, String>> bySource() {
    return sources.stream()
        .flatMap(
            source ->
                source.sentences().get().stream()
                    .map(sentence -> Map.entry(source.name(), words.of(sentence))))
        .toList();
  }

  private static List<String> frozen(int channels) {
    return channels == 0
        ? List.of()
        : List.of(
            "Frozen after a loss of data, or a reorg that changed them (see the log): "
                + channels
                + " of the node's channels. Run `sluice resume`.");
  }
}
