package io.sluice.api.earning;

import io.sluice.api.ApiMethod;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.hub.records.Records;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

@ApiMethod(
    name = "volume_get",
    summary = "Sums what the node sent, received, forwarded and earned, by asset and period.",
    scopes = Scope.READ,
    harmlessTwice = true)
public record GetVolume(@Nullable EarningPeriod period, @Nullable Instant from)
    implements Request<List<VolumeSum>> {
  public GetVolume() {
    this(null, null);
  }

  public GetVolume withPeriod(@Nullable EarningPeriod period) {
    return Records.with(this, "period", period);
  }

  public GetVolume withFrom(@Nullable Instant from) {
    return Records.with(this, "from", from);
  }
}
