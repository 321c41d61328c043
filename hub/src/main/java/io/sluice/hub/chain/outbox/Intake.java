package io.sluice.hub.chain.outbox;

import io.sluice.hub.chain.rpc.RpcException;
import io.sluice.persistence.chain.OutboxCall;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import io.sluice.protocol.value.Bytes32;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Takes new requests into the book, or answers them at once. */
final class Intake {
  private final Tickets tickets;
  private final Book book;
  private final Budget budget;

  Intake(Tickets tickets, Book book, Budget budget) {
    this.tickets = tickets;
    this.book = book;
    this.budget = budget;
  }

  /** Stores claims even while the chain is out of reach. True if there was any request. */
  boolean run(Supplier<Account> account) {
    List<Tickets.Request> requests = tickets.takeRequests();
    if (requests.isEmpty()) {
      return false;
    }
    try {
      book.ensureLoaded();
      List<OutboxCall> calls = newCalls(requests);
      book.add(calls.stream().filter(call -> !call.spends()).toList());
      admit(calls.stream().filter(OutboxCall::spends).toList(), account);
    } catch (RuntimeException e) {
      RefusedException refusal = refusal(e);
      requests.stream()
          .filter(request -> !book.has(request.key()))
          .forEach(request -> tickets.refuse(request.key(), refusal));
    }
    return true;
  }

  private List<OutboxCall> newCalls(List<Tickets.Request> requests) {
    Map<String, Bytes32> confirmed =
        book.findConfirmed(requests.stream().map(Tickets.Request::key).toList());
    confirmed.forEach(tickets::confirm);
    List<OutboxCall> calls = new ArrayList<>();
    for (Tickets.Request request : requests) {
      if (!confirmed.containsKey(request.key()) && !book.has(request.key())) {
        try {
          calls.add(request.call().get());
        } catch (RuntimeException e) {
          tickets.fail(request.key(), refusal(e).failure());
        }
      }
    }
    return calls;
  }

  private void admit(List<OutboxCall> calls, Supplier<Account> reader) {
    if (calls.isEmpty()) {
      return;
    }
    Account account = reader.get();
    for (OutboxCall call : calls) {
      try {
        budget.requireAffordable(call, account);
      } catch (RefusedException e) {
        tickets.refuse(call.key(), e);
        continue;
      }
      book.add(List.of(call));
    }
  }

  private static RefusedException refusal(RuntimeException failure) {
    if (failure instanceof RpcException rpc) {
      return rpc.toRefusal();
    }
    return failure instanceof RefusedException refusal
        ? refusal
        : Reason.TRANSACTION_FAILED.exception(
            "the call cannot be made: " + failure.getClass().getSimpleName());
  }
}
