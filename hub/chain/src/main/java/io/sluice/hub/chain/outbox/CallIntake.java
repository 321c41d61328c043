package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.rpc.ProviderException;
import io.sluice.persistence.chain.OutboxCall;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Bytes32;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** Stores new requests in the outbox, or answers them at once. */
final class CallIntake {
  private final CallResults results;
  private final OutboxStore store;
  private final OutboxBudget budget;

  CallIntake(CallResults results, OutboxStore store, OutboxBudget budget) {
    this.results = results;
    this.store = store;
    this.budget = budget;
  }

  /** Stores claims even while the chain is out of reach. True if there was any request. */
  boolean run(Supplier<AccountState> account) {
    List<CallResults.Request> requests = results.takeRequests();
    if (requests.isEmpty()) {
      return false;
    }
    try {
      store.ensureLoaded();
      List<OutboxCall> calls = newCalls(requests);
      store.add(calls.stream().filter(call -> !call.spends()).toList());
      admit(calls.stream().filter(OutboxCall::spends).toList(), account);
    } catch (RuntimeException e) {
      RefusedException refusal = refusal(e);
      requests.stream()
          .filter(request -> !store.has(request.key()))
          .forEach(request -> results.refuse(request.key(), refusal));
    }
    return true;
  }

  private List<OutboxCall> newCalls(List<CallResults.Request> requests) {
    Map<String, Bytes32> confirmed =
        new HashMap<>(
            store.findConfirmed(requests.stream().map(CallResults.Request::key).toList()));
    Set<String> doubted = store.findDoubted(Set.copyOf(confirmed.keySet()));
    requests.stream()
        .filter(request -> doubted.contains(request.key()) && !request.call().get().spends())
        .forEach(request -> confirmed.remove(request.key()));
    confirmed.forEach(results::confirm);
    List<OutboxCall> calls = new ArrayList<>();
    for (CallResults.Request request : requests) {
      if (!confirmed.containsKey(request.key()) && !store.has(request.key())) {
        try {
          calls.add(request.call().get());
        } catch (RuntimeException e) {
          results.fail(request.key(), refusal(e).failure());
        }
      }
    }
    return calls;
  }

  private void admit(List<OutboxCall> calls, Supplier<AccountState> reader) {
    if (calls.isEmpty()) {
      return;
    }
    AccountState account = reader.get();
    for (OutboxCall call : calls) {
      try {
        budget.requireAffordable(call, account);
      } catch (RefusedException e) {
        results.refuse(call.key(), e);
        continue;
      }
      store.add(List.of(call));
    }
  }

  private static RefusedException refusal(RuntimeException failure) {
    if (failure instanceof ProviderException rpc) {
      return rpc.toRefusal();
    }
    return failure instanceof RefusedException refusal
        ? refusal
        : Reason.TRANSACTION_FAILED.exception(
            "the call cannot be made: " + failure.getClass().getSimpleName());
  }
}
