package io.sluice.hub.methods;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.Hashlock;
import io.sluice.api.earning.EarningPeriod;
import io.sluice.api.earning.SettlementInfo;
import io.sluice.api.invoice.InvoiceInfo;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.stream.StreamInfo;
import io.sluice.api.tab.TabMessage;
import io.sluice.api.token.TokenBudget;
import io.sluice.hub.json.Json;
import io.sluice.hub.json.MethodSpec;
import io.sluice.hub.payment.Earnings;
import io.sluice.hub.payment.Invoices;
import io.sluice.hub.records.Records;
import io.sluice.persistence.history.Settlement;
import io.sluice.protocol.payment.PaymentRecord;
import io.sluice.protocol.state.ChannelStatus;
import io.sluice.protocol.stream.CloseReason;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.protocol.value.Bytes;
import io.sluice.protocol.value.PaymentId;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What holds for every method, so that a new one needs no test of these. */
class MethodsTest {
  private static final Map<Class<?>, Object> SAMPLES =
      Map.ofEntries(
          Map.entry(String.class, "text"),
          Map.entry(Long.class, 7L),
          Map.entry(long.class, 7L),
          Map.entry(Integer.class, 7),
          Map.entry(Boolean.class, true),
          Map.entry(Duration.class, Duration.ofSeconds(7)),
          Map.entry(Instant.class, Instant.ofEpochSecond(7)),
          Map.entry(List.class, List.of()),
          Map.entry(ObjectNode.class, Json.object().put("a", 1)),
          Map.entry(Address.class, Address.ZERO),
          Map.entry(Amount.class, Amount.of(7)),
          Map.entry(Bytes.class, Bytes.of(new byte[] {7})),
          Map.entry(
              TabMessage.class, new TabMessage(TabMessage.OPEN, null, Amount.of(7), null, null)),
          Map.entry(PaymentId.class, new PaymentId("id")));

  @Test
  void everyRequestCrossesJsonWholeAndKeepsToItsBounds() {
    assertThat(Methods.SPECS.values())
        .isNotEmpty()
        .allSatisfy(
            spec -> {
              Request<?> request = (Request<?>) sample(spec.requestType());
              spec.check(request);
              assertThat(spec.readParams(spec.writeParams(request))).isEqualTo(request);
            });
  }

  /** The compiler cannot check these, since they name their component in a string. */
  @Test
  void eachWithMethodChangesItsOwnComponentAlone() throws ReflectiveOperationException {
    List<Class<?>> types = new ArrayList<>(List.of(Hashlock.class, TokenBudget.class));
    Methods.SPECS.values().forEach(spec -> types.add(spec.requestType()));
    for (Class<?> type : types) {
      Object full = sample(type);
      for (Method with : type.getDeclaredMethods()) {
        if (Modifier.isPublic(with.getModifiers()) && with.getName().startsWith("with")) {
          Object changed = with.invoke(full, (Object) null);
          for (RecordComponent component : type.getRecordComponents()) {
            boolean named = with.getName().equalsIgnoreCase("with" + component.getName());
            assertThat(component.getAccessor().invoke(changed))
                .as(with.toString())
                .isEqualTo(named ? null : component.getAccessor().invoke(full));
          }
        }
      }
    }
  }

  @Test
  void aMethodThatOnlyReadsIsHarmlessTwiceAndOneThatMovesFundsNeedsAnId() {
    assertThat(Methods.SPECS.values())
        .filteredOn(
            spec -> spec.scopes().contains(Scope.READ) && !spec.name().endsWith("subscribe"))
        .allMatch(MethodSpec::harmlessTwice);
    assertThat(Methods.SPECS.values())
        .filteredOn(MethodSpec::movesFunds)
        .isNotEmpty()
        .noneMatch(MethodSpec::harmlessTwice);
  }

  @Test
  void theApisEnumsHaveTheConstantsOfTheNodes() {
    Map<Class<?>, Class<?>> twins =
        Map.of(
            ChannelInfo.Status.class, ChannelStatus.class,
            PaymentInfo.Status.class, PaymentRecord.Status.class,
            PaymentInfo.Direction.class, PaymentRecord.Direction.class,
            PaymentInfo.Kind.class, PaymentRecord.Kind.class,
            InvoiceInfo.Status.class, Invoices.Status.class,
            SettlementInfo.Type.class, Settlement.Type.class,
            StreamInfo.Ending.class, CloseReason.class,
            EarningPeriod.class, Earnings.Period.class);
    twins.forEach((shown, own) -> assertThat(namesOf(shown)).isEqualTo(namesOf(own)));
  }

  private static List<String> namesOf(Class<?> type) {
    return Stream.of(type.getEnumConstants()).map(constant -> ((Enum<?>) constant).name()).toList();
  }

  /** A value with every component set. */
  private static Object sample(Class<?> type) {
    if (SAMPLES.containsKey(type)) {
      return SAMPLES.get(type);
    } else if (type.isEnum()) {
      return type.getEnumConstants()[0];
    }
    Records<?> record = Records.of(type);
    return record.create(
        record.components().stream().map(part -> sample(part.getType())).toArray());
  }
}
