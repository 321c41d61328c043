package io.sluice.protocol.simulation;

import io.sluice.protocol.chain.LedgerCall;
import io.sluice.protocol.chain.Reveal;
import io.sluice.protocol.chain.RevealRecord;
import io.sluice.protocol.crypto.Signature;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.ledger.ChannelParams;
import io.sluice.protocol.ledger.Lock;
import io.sluice.protocol.message.ChannelMessage;
import io.sluice.protocol.rules.AssetRules;
import io.sluice.protocol.rules.Decision;
import io.sluice.protocol.rules.Effect;
import io.sluice.protocol.rules.Input;
import io.sluice.protocol.rules.NodeContext;
import io.sluice.protocol.simulation.cheat.Cheat;
import io.sluice.protocol.simulation.world.ChannelHost;
import io.sluice.protocol.simulation.world.DecisionLog;
import io.sluice.protocol.simulation.world.PathCounts;
import io.sluice.protocol.simulation.world.Settings;
import io.sluice.protocol.state.ChannelEvent;
import io.sluice.protocol.state.Report;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.Bytes32;
import io.sluice.protocol.value.ChannelId;
import io.sluice.protocol.value.Hashes;
import io.sluice.protocol.value.LedgerId;
import io.sluice.protocol.value.LockHash;
import io.sluice.protocol.value.PaymentId;
import io.sluice.protocol.value.Secret;
import java.io.PrintStream;
import java.lang.reflect.RecordComponent;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What each honest peer of a seed was told, and what it sent, as JSON. Another implementation of
 * the rules replays that. docs/internals/simulation.md has the format.
 */
final class PeerTraces implements DecisionLog {
  private static final int TRACES_OF_A_PLOT = 4;
  private static final int MOST_SEEDS_FOR_A_PLOT = 400;

  private static final Map<Class<?>, RecordComponent[]> COMPONENTS = new ConcurrentHashMap<>();

  private final Map<ChannelHost, List<Object>> steps = new LinkedHashMap<>();
  private final Set<ChannelId> cheatedIn = new HashSet<>();

  record Trace(
      long seed,
      String name,
      Bytes32 key,
      ChannelParams params,
      Object timing,
      List<Cheat> plots,
      List<Object> steps) {}

  record Round(
      Instant now,
      Instant confirmedTime,
      boolean fresh,
      boolean connected,
      boolean hasGas,
      Map<Address, Amount> dust,
      Map<LockHash, Secret> revealed,
      List<Input> inputs,
      Map<Integer, ?> refusals,
      List<Object> sent,
      List<Object> submitted,
      List<Report> outcomes) {}

  record Stored(int entries) {}

  record Loaded() {}

  record Restored(int entries, boolean isRecovered) {}

  record Entry(LockHash hash, Optional<Reveal> reveal) {}

  /**
   * Prints one line for each channel of each honest peer in these seeds, and then a few for each
   * plot that a hub plays on a peer. False if a seed was not clean, or a plot never came about.
   */
  static boolean print(long first, long count, PrintStream out) {
    for (long seed = first; seed < first + count; seed++) {
      PeerTraces log = new PeerTraces();
      if (!SeedRun.run(seed, new PathCounts(), null, log).isEmpty()) {
        return false;
      }
      log.traces(seed, null).forEach(trace -> out.println(json(trace)));
    }
    return Stream.of(Cheat.values()).allMatch(plot -> printPlot(first, plot, out));
  }

  private static boolean printPlot(long first, Cheat plot, PrintStream out) {
    int printed = 0;
    for (long seed = first; seed < first + MOST_SEEDS_FOR_A_PLOT; seed++) {
      PeerTraces log = new PeerTraces();
      if (!SeedRun.runPlot(seed, plot, log).isEmpty()) {
        return false;
      }
      for (Trace trace : log.traces(seed, plot)) {
        if (!trace.plots().isEmpty()) {
          out.println(json(trace));
          printed++;
        }
      }
      if (printed >= TRACES_OF_A_PLOT) {
        return true;
      }
    }
    return false;
  }

  private List<Trace> traces(long seed, @Nullable Cheat plot) {
    return steps.keySet().stream()
        .filter(host -> host.node().isHonest())
        .map(
            host ->
                new Trace(
                    seed,
                    host.toString(),
                    Hashes.keccak(host.node().toString()),
                    host.state().params(),
                    Settings.TIMING,
                    plot != null && cheatedIn.contains(host.id()) && hasResisted(host, plot)
                        ? List.of(plot)
                        : List.of(),
                    steps.get(host)))
        .toList();
  }

  /** A move that is lost on the way, or that gains nothing, tests no rule of the peer's. */
  private boolean hasResisted(ChannelHost peer, Cheat plot) {
    List<Object> acts =
        all(Round.class, steps.get(peer))
            .flatMap(round -> Stream.concat(round.sent().stream(), round.submitted().stream()))
            .toList();
    Stream<Reason> rejects =
        all(ChannelMessage.Reject.class, acts).map(reject -> reject.failure().reason());
    return switch (plot) {
      case CANCELS_A_REVEALED_LOCK -> rejects.anyMatch(Reason.LOCK_NOT_DEAD::equals);
      case OVERSPENDS -> rejects.anyMatch(Reason.INSUFFICIENT_FUNDS::equals);
      case DISPUTES_WITH_OLD_HALVES -> acts.stream().anyMatch(LedgerCall.Dispute.class::isInstance);
      default -> true;
    };
  }

  @Override
  public void cheated(ChannelHost cheater) {
    cheatedIn.add(cheater.id());
  }

  @Override
  public void decided(ChannelHost host, NodeContext node, List<Input> inputs, Decision decision) {
    if (host.node().isHub()) {
      return;
    }
    Map<Address, Amount> dust = new LinkedHashMap<>();
    for (Address asset : List.of(Settings.COIN, Settings.TOKEN)) {
      AssetRules rules = node.assets().get(asset);
      dust.put(
          asset,
          rules.revealCost().isZero() ? rules.wholeUnit() : rules.revealCost(node.chain().gas()));
    }
    Map<LockHash, Secret> revealed = new LinkedHashMap<>();
    Stream.of(host.state(), decision.state())
        .flatMap(state -> Stream.of(state.outgoing().base(), state.incoming().half()))
        .flatMap(signed -> signed.half().locks().stream())
        .map(Lock::hash)
        .forEach(hash -> node.revealed().apply(hash).ifPresent(known -> revealed.put(hash, known)));
    add(
        host,
        new Round(
            node.chain().headTime(),
            node.chain().confirmedTime(),
            node.chain().fresh(),
            node.connected(),
            node.chain().hasGas(),
            dust,
            revealed,
            inputs,
            decision.refusals(),
            all(Effect.SendToPeer.class, decision.effects())
                .<Object>map(Effect.SendToPeer::message)
                .toList(),
            all(Effect.SubmitToChain.class, decision.effects())
                .<Object>map(submit -> submit.submission().call())
                .toList(),
            all(ChannelEvent.Reported.class, decision.events())
                .map(ChannelEvent.Reported::report)
                .filter(Report.Sent.class::isInstance)
                .toList()));
  }

  @Override
  public void stored(ChannelHost host, int entries) {
    add(host, new Stored(entries));
  }

  @Override
  public void loaded(ChannelHost host) {
    add(host, new Loaded());
  }

  @Override
  public void restored(ChannelHost host, int entries) {
    add(host, new Restored(entries, host.state().counterpartyKey() == null));
  }

  private void add(ChannelHost host, Object step) {
    if (!host.node().isHub()) {
      steps.computeIfAbsent(host, first -> new ArrayList<>()).add(step);
    }
  }

  private static <T> Stream<T> all(Class<T> kind, List<?> mixed) {
    return mixed.stream().filter(kind::isInstance).map(kind::cast);
  }

  private static String json(@Nullable Object given) {
    Object value = simplified(given);
    if (value == null || value instanceof Boolean || value instanceof Integer) {
      return String.valueOf(value);
    }
    if (value instanceof Collection<?> items) {
      return items.stream().map(PeerTraces::json).collect(Collectors.joining(",", "[", "]"));
    }
    if (value instanceof Map<?, ?> fields) {
      return fields.entrySet().stream()
          .map(field -> quoted(simplified(field.getKey())) + ":" + json(field.getValue()))
          .collect(Collectors.joining(",", "{", "}"));
    }
    return value instanceof Record ? json(fieldsOf(value)) : quoted(value);
  }

  private static @Nullable Object simplified(@Nullable Object value) {
    if (value instanceof Optional<?> optional) {
      return simplified(optional.orElse(null));
    } else if (value instanceof Long || value instanceof Amount) {
      return (value instanceof Amount amount ? amount.units() : value) + "n";
    } else if (value instanceof Instant time) {
      return Math.toIntExact(time.getEpochSecond());
    } else if (value instanceof Duration duration) {
      return Math.toIntExact(duration.toSeconds());
    } else if (value instanceof Signature signature) {
      return Bytes.of(signature.toBytes()).toString();
    } else if (value instanceof Secret secret) {
      return secret.value().toString();
    } else if (value instanceof PaymentId id) {
      return id.value();
    } else if (value instanceof RevealRecord read) {
      List<Entry> entries = new ArrayList<>();
      read.reveals().forEach((hash, reveal) -> entries.add(new Entry(hash, reveal)));
      return Map.of("blockTime", read.blockTime(), "reveals", entries);
    } else if (value instanceof LedgerId ledger) {
      return Map.of("chainId", Math.toIntExact(ledger.chainId()), "contract", ledger.contract());
    } else if (value instanceof ChannelParams params) {
      return Map.of(
          "ledger", params.ledger(),
          "alice", params.alice(),
          "bob", params.bob(),
          "disputeTimeout", params.disputeTimeout(),
          "salt", params.salt());
    }
    if (value instanceof Address address) {
      return Bytes.of(address.toBytes()).toString();
    }
    boolean isHex =
        value instanceof Bytes32 || value instanceof ChannelId || value instanceof LockHash;
    return isHex ? value.toString() : value;
  }

  private static Map<String, Object> fieldsOf(Object record) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("type", record.getClass().getSimpleName());
    for (RecordComponent component :
        COMPONENTS.computeIfAbsent(record.getClass(), Class::getRecordComponents)) {
      try {
        fields.put(component.getName(), component.getAccessor().invoke(record));
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
    }
    return fields;
  }

  private static String quoted(@Nullable Object value) {
    return '"' + String.valueOf(value).replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }
}
