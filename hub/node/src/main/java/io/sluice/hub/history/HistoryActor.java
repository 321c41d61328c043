package io.sluice.hub.history;

import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.failure.RefusedException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Runs the rules of payments and invoices. All that arrives during one write forms the next, so
 * batches grow with load and a lone request waits for nothing.
 */
final class HistoryActor {
  private static final int MAX_BATCH = 2_048;

  private final ActorContext<Message> context;
  private final HistoryStore store;
  private final HistoryMemory memory;
  private final Deque<HistoryRequest> inbox = new ArrayDeque<>();
  private CompletableFuture<?> indexing = CompletableFuture.completedFuture(null);
  private boolean busy;

  /** How many requests are to be written one by one, to find the one that spoilt their batch. */
  private int suspects;

  sealed interface Message {}

  record Take(HistoryRequest request) implements Message {}

  private record Decide() implements Message {}

  private record Stored(HistoryBatch batch) implements Message {}

  private record NotStored(List<HistoryRequest> requests, Throwable error) implements Message {}

  private HistoryActor(ActorContext<Message> context, HistoryStore store, HistoryMemory memory) {
    this.context = context;
    this.store = store;
    this.memory = memory;
  }

  static Behavior<Message> create(HistoryStore store, HistoryMemory memory) {
    return Behaviors.setup(
        context ->
            Behaviors.receiveMessage(new HistoryActor(context, store, memory)::receiveOrFail));
  }

  /** After an error its memory may differ from the database, so the node must not go on. */
  private Behavior<Message> receiveOrFail(Message message) {
    try {
      return receive(message);
    } catch (RuntimeException e) {
      store.fail();
      throw e;
    }
  }

  private Behavior<Message> receive(Message message) {
    if (message instanceof Take take) {
      inbox.add(take.request());
    } else if (message instanceof Decide) {
      decide();
    } else if (message instanceof Stored stored) {
      carryOut(stored.batch());
    } else if (message instanceof NotStored failed) {
      onFailure(failed.requests(), failed.error());
    } else {
      throw MissingCase.of(Message.class, message);
    }
    if (!busy && !inbox.isEmpty()) {
      busy = true;
      // Behind what is in the mailbox, which so joins the batch.
      context.getSelf().tell(new Decide());
    }
    return Behaviors.same();
  }

  private void decide() {
    List<HistoryRequest> requests = new ArrayList<>();
    int size = 0;
    do {
      HistoryRequest next = inbox.remove();
      requests.add(next);
      size += next.size();
    } while (suspects == 0 && size < MAX_BATCH && !inbox.isEmpty());
    suspects = Math.max(0, suspects - 1);
    store.onTaken(size);
    context.pipeToSelf(
        store.write(requests),
        (batch, error) -> error == null ? new Stored(batch) : new NotStored(requests, error));
  }

  private void carryOut(HistoryBatch batch) {
    busy = false;
    batch.remember();
    store.run(batch.effects(), batch.decidedAt());
    batch.answer();
    if (indexing.isDone() && memory.index.isDue(memory.last)) {
      indexing = store.storeIndex(memory.last);
    }
  }

  private void onFailure(List<HistoryRequest> requests, Throwable error) {
    busy = false;
    if (requests.size() == 1 || RefusedException.in(error).isPresent()) {
      requests.forEach(request -> request.answer().completeExceptionally(error));
      return;
    }
    suspects = requests.size();
    store.onTaken(-requests.stream().mapToInt(HistoryRequest::size).sum());
    for (int i = requests.size() - 1; i >= 0; i--) {
      inbox.addFirst(requests.get(i));
    }
  }
}
