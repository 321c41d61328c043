package io.sluice.hub.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.sluice.api.Request;
import io.sluice.api.Scope;
import io.sluice.api.channel.CreateTransfer;
import io.sluice.api.channel.OpenChannel;
import io.sluice.api.channel.ResolveTransfer;
import io.sluice.api.event.EventCursor;
import io.sluice.api.event.ListEvents;
import io.sluice.api.event.NodeEvent;
import io.sluice.api.event.StoredEvent;
import io.sluice.api.node.GetNodeInfo;
import io.sluice.api.payment.GetPayment;
import io.sluice.api.payment.ListPayments;
import io.sluice.api.payment.PaymentInfo;
import io.sluice.api.payment.SendPayment;
import io.sluice.api.token.CreateToken;
import io.sluice.api.token.CreatedToken;
import io.sluice.api.token.TokenBudget;
import io.sluice.api.token.TokenInfo;
import io.sluice.protocol.value.Address;
import io.sluice.protocol.value.Amount;
import io.sluice.rpc.RpcException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MappingsTest {
  private static final String WORD = "0x" + "ab".repeat(32);
  private static final String COIN = Address.ZERO.toString();
  private static final String TRANSFER =
      "'channelAddress':'%s','assetId':'%s','amount':'5','details':{'lockHash':'%1$s'}"
          .formatted(WORD, COIN);
  private static final String PAYMENT =
      ("{'paymentId':'p','status':'succeeded','amount':'5','fee':'0','direction':'sent','kind':'%%s','chainId':1,"
              + "'assetId':'%s','channelAddress':'%s','counterparty':'%1$s','memo':'','createdAt':'2027-01-01T00:00:00Z'%%s,"
              + "'parts':[{'channelAddress':'%2$s','amount':'5','fee':'0','status':'succeeded'}]}")
          .formatted(COIN, WORD);

  @Test
  void parametersAreAnObjectAnArrayOfOneOrNothing() {
    assertThat(
            read(
                ListEvents.class,
                "[{'cursor':'7','limit':'4','waitSeconds':3,'types':null,'other':null}]"))
        .isEqualTo(
            new ListEvents()
                .withAfter(new EventCursor(7))
                .withLimit(4)
                .withWaitSeconds(Duration.ofSeconds(3)));
    assertThat(read(ListEvents.class, "null"))
        .isEqualTo(read(ListEvents.class, "[]"))
        .isEqualTo(new ListEvents());
    assertThat(read(ListPayments.class, "{'from':'2027-01-31'}"))
        .isEqualTo(new ListPayments().withFrom(Instant.parse("2027-01-31T00:00:00Z")));
    assertThat(read(OpenChannel.class, "{'counterpartyIdentifier':'x','meta':[1]}"))
        .isEqualTo(new OpenChannel("x"));
  }

  @Test
  void aVersionThatACounterpartyChoseIsReadToItsLastDigit() {
    NumberMapping<Long> versions = new NumberMapping<>(Long.class, 0, Long.MAX_VALUE, true);
    assertThat(versions.read(versions.write(Long.MAX_VALUE))).isEqualTo(Long.MAX_VALUE);
    assertThatThrownBy(() -> versions.read(TextNode.valueOf("9223372036854775808")))
        .hasMessage("expected a whole number from 0 up");
  }

  @Test
  void everyErrorNamesItsField() {
    assertInvalid(
        ListEvents.class, "[{}, {}]", "params: expected an object, or an array that holds one");
    assertInvalid(
        SendPayment.class, "{'maxfee':'1'}", "maxfee: no such parameter; the nearest is maxFee");
    assertInvalid(GetNodeInfo.class, "{'a':1}", "a: the method takes no parameters");
    assertInvalid(SendPayment.class, "{'amount':12}", "amount: expected a string");
    assertInvalid(SendPayment.class, "{'amount':'0'}", "amount: must be more than zero");
    assertInvalid(
        ListEvents.class, "{'limit':1.5}", "limit: expected a whole number from 1 to 1000");
    assertInvalid(
        ListEvents.class, "{'limit':1001}", "limit: expected a whole number from 1 to 1000");
    assertInvalid(
        ListPayments.class, "{'chainId':0}", "chainId: expected a whole number from 1 up");
    assertInvalid(
        ListPayments.class,
        "{'status':'PENDING'}",
        "status: expected one of [pending, succeeded, failed]");
    assertInvalid(
        ListPayments.class,
        "{'from':'1969-01-01'}",
        "from: expected a time from 1970 on, and not ages ahead");
    assertInvalid(
        ListEvents.class,
        "{'after':'1','cursor':'2'}",
        "after or cursor: both are given, and they differ");
    assertInvalid(
        ListEvents.class,
        "{'cursor':'x'}",
        "cursor: expected the cursor of an event, or 0 for the oldest");
    assertInvalid(ListEvents.class, "{'types':['a',null]}", "types[1]: required");
    assertInvalid(CreateTransfer.class, "{" + TRANSFER + "}", "type or conditionType: required");
    assertInvalid(
        ResolveTransfer.class,
        "{'channelAddress':'%s','transferId':'%1$s','details':{'preImage':'0x1'}}".formatted(WORD),
        "details.preImage: expected 0x and 64 hex digits");
    assertInvalid(
        CreateToken.class,
        "{'name':'a','scopes':['pay'],'budgets':[{'assetId':'" + COIN + "'}]}",
        "budgets[0].amount: required");
    assertInvalid(
        CreateToken.class,
        "{'name':'a','scopes':['pay','pay','pay','pay','pay']}",
        "scopes: expected a list of at most 4");
  }

  @Test
  @SuppressWarnings("NullAway") // An application's code may not be checked.
  void aRequestWithNoJsonKeepsToTheSameBounds() {
    Map<Request<?>, String> wrong =
        Map.of(
            new GetPayment(null),
            "paymentId: required",
            new ListEvents().withLimit(0),
            "limit: expected a whole number from 1 to 1000",
            new ListEvents().withWaitSeconds(Duration.ofMillis(5)),
            "waitSeconds: expected a whole number from 0 to 300",
            new CreateToken("a", List.of(Scope.PAY))
                .withBudgets(List.of(new TokenBudget(Address.ZERO, Amount.ZERO))),
            "budgets[0].amount: must be more than zero");
    wrong.forEach(
        (request, message) ->
            assertThatThrownBy(() -> MethodSpec.of(request).check(request)).hasMessage(message));
  }

  @Test
  void aResultIsWrittenAsItWasReadWithNullsOnlyWhereTheyWere() {
    for (String text :
        List.of(
            PAYMENT.formatted("invoice", ""),
            PAYMENT.formatted(
                "transfer", ",'lockHash':'" + WORD + "','routingId':null,'meta':{'a':1.50}"),
            PAYMENT.formatted(
                "invoice",
                ",'fromChainId':9007199254740993,'fromAssetId':'"
                    + COIN
                    + "','fromAmount':'7','preImage':'"
                    + WORD
                    + "'"))) {
      assertThat(Mappings.toJson(Mappings.fromJson(json(text), PaymentInfo.class)))
          .hasToString(text.replace('\'', '"'));
    }
  }

  @Test
  void whatALaterReleaseAddsIsPassedOverOrKeptAsItIs() {
    String plain = PAYMENT.formatted("invoice", "");
    assertThat(
            Mappings.fromJson(json(PAYMENT.formatted("invoice", ",'later':{}")), PaymentInfo.class))
        .isEqualTo(Mappings.fromJson(json(plain), PaymentInfo.class));
    assertThat(EventMapping.readData("transfer.succeeded", json(plain)))
        .isInstanceOf(NodeEvent.TransferSucceeded.class);

    for (String type : List.of("tab.opened", "transfer.succeeded")) {
      JsonNode event =
          json(
              "{'cursor':'4','type':'%s','time':'2027-01-01T00:00:00Z','data':%s}"
                  .formatted(type, PAYMENT.formatted("tab", "")));
      StoredEvent read = Mappings.fromJson(event, StoredEvent.class);
      assertThat(read.data()).isInstanceOf(NodeEvent.Unknown.class);
      assertThat(Mappings.toJson(read)).hasToString(event.toString());
    }
  }

  /** Each text is what 0.1.0 stored for the types beside it. */
  @Test
  void theEventsOfTheFirstReleaseReadIntoTheirRecordsAndBack() {
    String channel = "'channelAddress':'%s','chainId':1,'counterparty':'%s'".formatted(WORD, COIN);
    String funds = channel + ",'party':'%s','assetId':'%1$s','amount':'5'".formatted(COIN);
    String failure = ",'failure':{'reason':'NO_ROUTE','message':'no','node':'" + COIN + "'}";
    String stream =
        ("{'streamId':'%s','status':'closed','role':'consumer','counterparty':'%s','seconds':1,'bytes':2,"
                + "'billedBytes':2,'billed':'3','paid':'3','settled':true,'openedAt':'2027-01-01T00:00:00.123Z',"
                + "'chainId':1,'assetId':'%2$s','pricePerHour':'1','pricePerGiB':'0','maxUnpaid':'9','periodSeconds':10,"
                + "'memo':'','closeReason':'late','closedAt':'2027-01-01T00:00:01Z','fee':'0','budget':'9','leewayBytes':1}")
            .formatted(WORD, COIN);
    Map<String, String> stored =
        Map.of(
            "channel.opened channel.frozen channel.resumed channel.closing channel.closed dispute.started dispute.settled",
            "{" + channel + "}",
            "deposit.started deposit.confirmed",
            "{" + funds + "}",
            "deposit.failed",
            "{" + funds + failure + "}",
            "withdrawal.observed",
            "{" + funds + ",'transactionHash':'" + WORD + "'}",
            "withdrawal.started withdrawal.succeeded withdrawal.failed withdrawal.refused",
            PAYMENT.formatted("withdrawal", ",'transactionHash':'" + WORD + "'"),
            "transfer.started transfer.succeeded transfer.failed transfer.refused",
            PAYMENT.formatted("direct", failure),
            "transfer.forwarded",
            "{'channelAddress':'%s','counterparty':'%s','chainId':1,'assetId':'%2$s','forwards':2,'received':'1','forwarded':'2','fee':'-1'}"
                .formatted(WORD, COIN),
            "stream.opened stream.closed stream.settled",
            stream,
            "alarm.raised alarm.cleared",
            "{'alarmId':'a','message':'b'}",
            "node.restored",
            "{}");
    stored = new HashMap<>(stored);
    stored.put(
        "setting.changed", "{'name':'deny','chainId':1,'by':'owner','oldValue':[],'newValue':'7'}");

    stored.forEach(
        (types, data) ->
            assertThat(types.split(" ", -1))
                .allSatisfy(
                    type -> {
                      NodeEvent event = EventMapping.readData(type, json(data));
                      assertThat(event).isNotInstanceOf(NodeEvent.Unknown.class);
                      assertThat(event.type()).isEqualTo(type);
                      assertThat(EventMapping.writeData(event))
                          .hasToString(data.replace('\'', '"'));
                    }));
  }

  @Test
  void aNewTokensTextComesFirstAndNeverPrints() {
    CreatedToken made =
        new CreatedToken(
            "hidden", new TokenInfo("a", List.of(Scope.READ), List.of(), null, Instant.EPOCH));

    assertThat(Mappings.toJson(made).toString()).startsWith("{\"token\":\"hidden\",");
    assertThat(made.toString()).doesNotContain("hidden");
  }

  private static void assertInvalid(Class<?> request, String params, String message) {
    assertThatThrownBy(() -> read(request, params))
        .hasMessage(message)
        .isInstanceOfSatisfying(RpcException.class, e -> assertThat(e.code()).isEqualTo(-32602));
  }

  private static Request<?> read(Class<?> type, String params) {
    MethodSpec<?> spec = MethodSpec.ofType(type);
    Request<?> request = spec.readParams(json(params));
    spec.check(request);
    return request;
  }

  private static JsonNode json(String text) {
    return Json.reread(text.replace('\'', '"'));
  }
}
