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

/** Carries packets between members: at most once, and in order from one to another. */
final class MachineMessenger implements Members.Listener {
  private static final Logger LOG = LoggerFactory.getLogger(MachineMessenger.class);
  private static final String ACTOR = "messenger";

  private final Scheduler scheduler;
  private final ActorSystem<?> system;
  private final Members members;
  private final ActorRef<Sent.Packet> own;
  private final Map<Sent.Packet.KindCase, Handler> handlers = new ConcurrentHashMap<>();
  private final Map<String, ActorSelection> actors = new ConcurrentHashMap<>();
  private final Map<Long, Question> open = new ConcurrentHashMap<>();
  private final AtomicLong lastNumber = new AtomicLong();

  /** It must not block. A refusal, thrown or in the future, reaches the sender. */
  interface Handler {
    CompletableFuture<Sent.Answer> answer(Sent.Packet packet);
  }

  private record Question(String machine, CompletableFuture<Sent.Answer> answer) {}

  MachineMessenger(ActorSystem<?> system, Scheduler scheduler, Members members) {
    this.scheduler = scheduler;
    this.system = system;
    this.members = members;
    Behavior<Sent.Packet> reader =
        Behaviors.receiveMessage(
            packet -> {
              receive(packet);
              return Behaviors.same();
            });
    this.own =
        system.systemActorOf(reader, ACTOR, MailboxSelector.fromConfig("sluice.messenger-mailbox"));
    members.listen(this);
  }

  static Sent.Packet.Builder packet() {
    return Sent.Packet.newBuilder();
  }

  void answer(Sent.Packet.KindCase kind, Handler handler) {
    handlers.put(kind, handler);
  }

  void take(Sent.Packet.KindCase kind, Consumer<Sent.Packet> reader) {
    answer(
        kind,
        packet -> {
          reader.accept(packet);
          return CompletableFuture.completedFuture(Sent.Answer.getDefaultInstance());
        });
  }

  void tell(String machine, Sent.Packet.Builder packet) {
    Sent.Packet signed = packet.setSender(members.self()).build();
    if (machine.equals(members.self())) {
      own.tell(signed);
    } else {
      (members.all().contains(machine)
              ? actors.computeIfAbsent(machine, this::actorOf)
              : actorOf(machine))
          .tell(signed, akka.actor.ActorRef.noSender());
    }
  }

  /** {@link Reason#TIMED_OUT} leaves open whether the packet was read. */
  CompletableFuture<Sent.Answer> ask(
      String machine, Sent.Packet.Builder packet, Duration patience) {
    long number = lastNumber.incrementAndGet();
    CompletableFuture<Sent.Answer> answer = new CompletableFuture<>();
    open.put(number, new Question(machine, answer));
    if (members.all().contains(machine)) {
      tell(machine, packet.setNumber(number));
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

  private void receive(Sent.Packet packet) {
    if (packet.hasAnswer()) {
      Optional.ofNullable(open.get(packet.getNumber()))
          .filter(question -> question.machine().equals(packet.getSender()))
          .ifPresent(question -> question.answer().complete(packet.getAnswer()));
      return;
    }
    scheduler
        .background()
        .watch(
            "answering another machine",
            CompletableFuture.completedFuture(packet)
                .thenCompose(this::read)
                .exceptionally(MachineMessenger::refusalOf)
                .thenAccept(
                    answer -> {
                      if (packet.getNumber() != 0) {
                        tell(
                            packet.getSender(),
                            packet().setNumber(packet.getNumber()).setAnswer(answer));
                      }
                    }));
  }

  private CompletableFuture<Sent.Answer> read(Sent.Packet packet) {
    Handler handler = handlers.get(packet.getKindCase());
    if (handler == null || !members.all().contains(packet.getSender())) {
      throw Reason.SHUTTING_DOWN.exception("the cluster is changing; try again");
    }
    return handler.answer(packet);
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
