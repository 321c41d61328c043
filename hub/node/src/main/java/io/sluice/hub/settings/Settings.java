package io.sluice.hub.settings;

import io.sluice.api.event.NodeEvent;
import io.sluice.api.setting.SettingChange;
import io.sluice.api.setting.SettingScope;
import io.sluice.hub.chain.Chains;
import io.sluice.hub.config.NodeConfig;
import io.sluice.hub.event.EventWriter;
import io.sluice.persistence.database.Database;
import io.sluice.persistence.node.SettingTable;
import io.sluice.persistence.node.SettingTable.Row;
import io.sluice.persistence.node.SettingTable.Scope;
import io.sluice.protocol.value.Asset;
import io.sluice.protocol.value.ChannelId;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Stores the run-time settings, and keeps the chains' assets in line with them. Reads never wait.
 */
public final class Settings {
  private final Database database;
  private final Chains chains;
  private final Clock clock;
  private final SettingState unset;
  private final AtomicLong version = new AtomicLong();
  private volatile SettingState state;
  private CompletableFuture<?> last = CompletableFuture.completedFuture(null);

  public Settings(
      Database database, NodeConfig file, Chains chains, Clock clock, List<Row> stored) {
    this.database = database;
    this.chains = chains;
    this.clock = clock;
    this.unset = new SettingState(file);
    this.state = unset;
    take(unset.with(stored));
  }

  public static Scope scopeOf(Asset asset, @Nullable ChannelId channel) {
    return new Scope(asset.ledger().chainId(), asset.token(), channel);
  }

  public static SettingScope show(Scope scope) {
    return new SettingScope(scope.chainId(), scope.token(), scope.channel());
  }

  public SettingState now() {
    return state;
  }

  /** See {@link SettingState#get}. */
  public <T> T get(Setting<T> setting, Scope scope) {
    return state.get(setting, scope);
  }

  public boolean isSetAnywhere(Setting<?> setting) {
    return !state.scopesOf(setting).isEmpty();
  }

  public boolean isSetAt(Setting<?> setting, Scope scope) {
    return state.scopesOf(setting).contains(scope);
  }

  /**
   * Makes all the changes or none. They take effect together, once they and their events are
   * stored.
   *
   * @param by the name of the caller's token
   * @param edit gives the rows, or throws. No other change comes between its reading and the write.
   */
  public CompletableFuture<?> change(String by, Function<SettingState, List<Row>> edit) {
    return change(by, edit, handle -> {});
  }

  /** The same, with something else to store in the same transaction. */
  public CompletableFuture<?> change(
      String by, Function<SettingState, List<Row>> edit, Consumer<Handle> also) {
    return inTurn(
        () -> {
          SettingState before = state;
          List<Row> rows = edit.apply(before);
          SettingState after = before.with(rows); // What could not be read back is not stored.
          List<NodeEvent> events =
              rows.stream().flatMap(row -> eventOf(row, before, after, by).stream()).toList();
          return database
              .write(
                  handle -> {
                    rows.forEach(row -> SettingTable.save(handle, row));
                    EventWriter writer = EventWriter.batch(handle, clock.instant());
                    events.forEach(writer::add);
                    writer.flush();
                    also.accept(handle);
                    return rows.size();
                  })
              .thenRun(
                  () -> {
                    take(after);
                    version.incrementAndGet();
                  });
        });
  }

  /** It grows with each change that this process makes. */
  public long version() {
    return version.get();
  }

  /** Takes what another machine has stored. As a write, it sees all that is committed. */
  public CompletableFuture<?> reload() {
    return inTurn(
        () -> database.write(SettingTable::all).thenAccept(rows -> take(unset.with(rows))));
  }

  /** The settings come first, so that a token has its defaults as soon as a chain shows it. */
  private void take(SettingState next) {
    state = next;
    next.chains().forEach(chain -> chains.get(chain.ledger()).reconfigure(chain));
  }

  private synchronized CompletableFuture<?> inTurn(Supplier<CompletableFuture<Void>> step) {
    CompletableFuture<?> done = last.thenCompose(earlier -> step.get());
    last = done.handle((result, error) -> error == null);
    return done;
  }

  /** None for a row that says what was stored already. */
  private static Optional<NodeEvent> eventOf(
      Row row, SettingState before, SettingState after, String by) {
    Setting<?> setting = Setting.stored(row.name());
    SettingState.Found old = before.explain(setting, row.scope());
    SettingState.Found now = after.explain(setting, row.scope());
    boolean wasSet = before.scopesOf(setting).contains(row.scope());
    return wasSet == (row.json() != null)
            && (!wasSet
                || before.find(setting, row.scope()).equals(after.find(setting, row.scope())))
        ? Optional.empty()
        : Optional.of(
            new NodeEvent.SettingChanged(
                new SettingChange(row.name(), show(row.scope()), by, old.value(), now.value())));
  }
}
