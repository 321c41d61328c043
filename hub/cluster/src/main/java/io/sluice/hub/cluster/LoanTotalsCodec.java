package io.sluice.hub.cluster;

import static io.sluice.persistence.journal.Fields.address;
import static io.sluice.persistence.journal.Fields.amount;
import static io.sluice.persistence.journal.Fields.bytes;
import static io.sluice.persistence.journal.Fields.channelId;
import static io.sluice.persistence.journal.Fields.each;

import io.sluice.hub.cluster.proto.Sent;
import io.sluice.hub.liquidity.LoanTotals;
import io.sluice.persistence.journal.Fields;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.ChannelId;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The hub's loans, as the lead's status carries them. */
final class LoanTotalsCodec {
  private LoanTotalsCodec() {}

  static void write(LoanTotals standing, Sent.LeadStatus.Builder out) {
    standing
        .outstanding()
        .forEach(
            (asset, amount) ->
                out.addLentBuilder().setAsset(ValueCodec.write(asset)).setAmount(bytes(amount)));
    standing.underWay().forEach((place, amount) -> out.addDepositsUnderWay(write(place, amount)));
    standing.paused().forEach(place -> out.addPaused(write(place, Amount.ZERO)));
  }

  static LoanTotals read(Sent.LeadStatus in) {
    return new LoanTotals(
        in.getLentList().stream()
            .collect(
                Collectors.toMap(
                    lent -> ValueCodec.read(lent.getAsset()), lent -> amount(lent.getAmount()))),
        in.getDepositsUnderWayList().stream()
            .collect(
                Collectors.toMap(
                    LoanTotalsCodec::placeOf, deposit -> amount(deposit.getAmount().getAmount()))),
        Set.copyOf(each(in.getPausedList(), LoanTotalsCodec::placeOf)));
  }

  private static Sent.LeadStatus.Place write(Map.Entry<ChannelId, Address> place, Amount amount) {
    return Sent.LeadStatus.Place.newBuilder()
        .setChannel(bytes(place.getKey()))
        .setAmount(Fields.write(place.getValue(), amount))
        .build();
  }

  private static Map.Entry<ChannelId, Address> placeOf(Sent.LeadStatus.Place in) {
    return Map.entry(channelId(in.getChannel()), address(in.getAmount().getAsset()));
  }
}
