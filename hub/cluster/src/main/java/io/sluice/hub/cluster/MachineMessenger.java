package io.sluice.hub.cluster;

import akka.actor.ActorSelection;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.MailboxSelector;
import akka.actor.typed.javadsl.Behaviors;
import io.sluice.hub.cluster.proto.Sent;
import io.sluice.hub.time.Scheduler;
import io.sluice.persistence.journal.Fields;
import io.sluice.protocol.failure.Failure;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries letters between members: at most once, and in order from one to another. */
final class MachineMessenger implements Members.Listener {
  private static final Logger LOG = LoggerFactory.getLogger(MachineMessenger.class);
  private static final String ACTOR = "messenger";

  private final Scheduler scheduler;
  private final ActorSystem<?> system;
  private final Members members;
  private final ActorRef<Sent.Letter> own;
  private final Map<Sent.Letter.KindCase, Handler> handlers = new ConcurrentHashMap<>();
  private final Map<String, ActorSelection> actors = new ConcurrentHashMap<>();
  private final Map<Long, Question> open = new ConcurrentHashMap<>();
  private final AtomicLong lastNumber = new AtomicLong();

  /** It must not block. A refusal, thrown or in the future, reaches the sender. */
  interface Handler {
    CompletableFuture<Sent.Answer> answer(Sent.Letter letter);
  }

  private record Question(String machine, CompletableFuture<Sent.Answer> answer) {}

  MachineMessenger(ActorSystem<?> system, Scheduler scheduler, Members members) {
    this.scheduler = scheduler;
    this.system = system;
    this.members = members;
    Behavior<Sent.Letter> reader =
        Behaviors.receiveMessage(
            letter -> {
              receive(letter);
              return Behaviors.same();
            });
    this.own =
        system.systemActorOf(reader, ACTOR, MailboxSelector.fromConfig("sluice.messenger-mailbox"));
    members.listen(this);
  }

  static Sent.Letter.Builder letter() {
    return Sent.Letter.newBuilder();
  }

  void answer(Sent.Letter.KindCase kind, Handler handler) {
    handlers.put(kind, handler);
  }

  void take(Sent.Letter.KindCase kind, Consumer<Sent.Letter> reader) {
    answer(
        kind,
        letter -> {
          reader.accept(letter);
          return CompletableFuture.completedFuture(Sent.Answer.getDefaultInstance());
        });
  }

  void tell(String machine, Sent.Letter.Builder letter) {
    Sent.Letter signed = letter.setSender(members.self()).build();
    if (machine.equals(members.self())) {
      own.tell(signed);
    } else {
      (members.all().contains(machine)
              ? actors.computeIfAbsent(machine, this::actorOf)
              : actorOf(machine))
          .tell(signed, akka.actor.ActorRef.noSender());
    }
  }

  /** {@link Reason#TIMED_OUT} leaves open whether the letter was read. */
  CompletableFuture<Sent.Answer> ask(
      String machine, Sent.Letter.Builder letter, Duration patience) {
    long number = lastNumber.incrementAndGet();
    CompletableFuture<Sent.Answer> answer = new CompletableFuture<>();
    open.put(number, new Question(machine, answer));
    if (members.all().contains(machine)) {
      tell(machine, letter.setNumber(number));
    } else {
      answer.complete(refusal(Reason.SHUTTING_DOWN.because("the machine has left the cluster")));
    }
    return scheduler
        .completeAfter(patience, answer, silenceOf(machine))
        .thenApply(
            given -> {
              open.remove(number);
              if (given.hasFailure()) {
                throw new RefusedException(Fields.read(given.getFailure()));
              }
              return given;
            });
  }

  @Override
  public void onGone(String machine) {
    actors.remove(machine);
    open.values().stream()
        .filter(question -> question.machine().equals(machine))
        .forEach(question -> question.answer().complete(silenceOf(machine)));
  }

  private void receive(Sent.Letter letter) {
    if (letter.hasAnswer()) {
      Optional.ofNullable(open.get(letter.getNumber()))
          .filter(question -> question.machine().equals(letter.getSender()))
          .ifPresent(question -> question.answer().complete(letter.getAnswer()));
      return;
    }
    scheduler
        .background()
        .watch(
            "answering another machine",
            CompletableFuture.completedFuture(letter)
                .thenCompose(this::read)
                .exceptionally(MachineMessenger::refusalOf)
                .thenAccept(
                    answer -> {
                      if (letter.getNumber() != 0) {
                        tell(
                            letter.getSender(),
                            letter().setNumber(letter.getNumber()).setAnswer(answer));
                      }
                    }));
  }

  private CompletableFuture<Sent.Answer> read(Sent.Letter letter) {
    Handler handler = handlers.get(letter.getKindCase());
    if (handler == null || !members.all().contains(letter.getSender())) {
      throw Reason.SHUTTING_DOWN.exception("the cluster is changing; try again");
    }
    return handler.answer(letter);
  }

  private ActorSelection actorOf(String machine) {
    return system.classicSystem().actorSelection(Members.addressOf(machine) + "/system/" + ACTOR);
  }

  private static Sent.Answer refusalOf(Throwable error) {
    return refusal(
        RefusedException.in(error)
            .map(RefusedException::failure)
            .orElseGet(
                () -> {
                  LOG.error("A request from within the cluster failed", error);
                  return Reason.UNSPECIFIED.because(
                      "internal error: the log of the cluster's lead has the details");
                }));
  }

  private static Sent.Answer silenceOf(String machine) {
    return refusal(
        Reason.TIMED_OUT.because(
            "the machine "
                + Members.placeOf(machine)
                + " did not answer; the request may still take effect"));
  }

  private static Sent.Answer refusal(Failure failure) {
    return Sent.Answer.newBuilder().setFailure(Fields.write(failure)).build();
  }
}
