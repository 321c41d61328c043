package io.sluice.hub.methods;

import io.sluice.hub.call.MethodTable;
import io.sluice.hub.json.MethodSpec;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A class of handlers, which takes just the services that they use. To add an API method, write its
 * request record in {@code io.sluice.api}, and a public method for it in one of these classes: see
 * {@link MethodTable}.
 *
 * <p>It is sealed so that every machine of a cluster knows all methods, though only the lead has
 * the services to make most handlers.
 */
public sealed interface Methods
    permits AddressMethods,
        BackupMethods,
        BookMethods,
        CapacityMethods,
        ChannelMethods,
        ChannelQueryMethods,
        ControlMethods,
        EarningMethods,
        EventMethods,
        FeeMethods,
        FundingMethods,
        GaslessMethods,
        IncomeMethods,
        InspectionMethods,
        InvoiceMethods,
        MachineMethods,
        MessageMethods,
        NodeMethods,
        PaymentMethods,
        PaywallMethods,
        RebalanceMethods,
        PeerMethods,
        RefundMethods,
        RefusalMethods,
        SettingMethods,
        StreamMethods,
        TabMethods,
        TokenMethods,
        TowerClientMethods,
        TransferMethods,
        TransferQueryMethods,
        WalletMethods,
        WatchtowerMethods,
        WebhookMethods,
        WithdrawalMethods {

  /** Every method of the API, by its name. */
  Map<String, MethodSpec<?>> SPECS =
      Stream.of(Methods.class.getPermittedSubclasses())
          .flatMap(MethodTable::specsIn)
          .collect(Collectors.toUnmodifiableMap(MethodSpec::name, spec -> spec));
}
