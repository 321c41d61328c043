package io.sluice.api.watchtower;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.hub.records.Records;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code watchtower_list}.
 *
 * @param check ask each watchtower first
 */
@ApiMethod(
    name = "watchtower_list",
    summary = "Lists the channels that have a watchtower.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record ListGuardedChannels(@Nullable Boolean check)
    implements Request<List<GuardedChannel>> {
  public ListGuardedChannels() {
    this(null);
  }

  public ListGuardedChannels withCheck(@Nullable Boolean check) {
    return Records.with(this, "check", check);
  }
}
