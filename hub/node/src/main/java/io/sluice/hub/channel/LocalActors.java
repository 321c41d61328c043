package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.Props;
import akka.actor.typed.Scheduler;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.AskPattern;
import akka.actor.typed.javadsl.Behaviors;
import io.sluice.protocol.MissingCase;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

/**
 * A peer's channels, which are few and all stay in memory under one parent. It needs no cluster and
 * no port.
 */
public final class LocalActors implements ChannelActors {
  private static final Duration RELOAD_DELAY = Duration.ofSeconds(1);

  private final ActorRef<Message> parent;
  private final Scheduler scheduler;
  private final RunningChannels running;

  private sealed interface Message {}

  private record Deliver(ChannelId id, ChannelRequest request) implements Message {}

  private record Stopped(ChannelId id) implements Message {}

  private record Load(ChannelId id) implements Message {}

  private LocalActors(ActorRef<Message> parent, Scheduler scheduler, RunningChannels running) {
    this.parent = parent;
    this.scheduler = scheduler;
    this.running = running;
  }

  public static ChannelActors start(ActorSystem<?> system, ChannelBehaviors behaviors) {
    Behavior<Message> parent =
        Behaviors.setup(
            context -> Behaviors.receiveMessage(new Children(context, behaviors)::receive));
    return new LocalActors(
        system.systemActorOf(parent, "channels", Props.empty()),
        system.scheduler(),
        behaviors.running());
  }

  @Override
  public void tell(ChannelId id, ChannelRequest request) {
    if (!running.tell(id, request)) {
      parent.tell(new Deliver(id, request));
    }
  }

  @Override
  public CompletionStage<ChannelRequest.Reply> ask(
      ChannelId id,
      Function<ActorRef<ChannelRequest.Reply>, ChannelRequest> request,
      Duration timeout) {
    return AskPattern.<Message, ChannelRequest.Reply>ask(
        parent, replyTo -> new Deliver(id, request.apply(replyTo)), timeout, scheduler);
  }

  private static final class Children {
    private final ActorContext<Message> context;
    private final ChannelBehaviors behaviors;
    private final Map<ChannelId, ActorRef<ChannelRequest>> byId = new HashMap<>();

    Children(ActorContext<Message> context, ChannelBehaviors behaviors) {
      this.context = context;
      this.behaviors = behaviors;
      behaviors
          .directory()
          .all()
          .forEach(entry -> context.getSelf().tell(new Load(entry.row().id())));
    }

    Behavior<Message> receive(Message message) {
      if (message instanceof Deliver deliver) {
        byId.computeIfAbsent(deliver.id(), this::spawn).tell(deliver.request());
      } else if (message instanceof Stopped stopped) {
        byId.remove(stopped.id());
        ActorRef<Message> self = context.getSelf();
        behaviors.scheduler().after(RELOAD_DELAY, () -> self.tell(new Load(stopped.id())));
      } else if (message instanceof Load load) {
        byId.computeIfAbsent(load.id(), this::spawn);
      } else {
        throw MissingCase.of(Message.class, message);
      }
      return Behaviors.same();
    }

    private ActorRef<ChannelRequest> spawn(ChannelId id) {
      ChannelParent self =
          new ChannelParent(
              new LocalActors(
                  context.getSelf(), context.getSystem().scheduler(), behaviors.running()),
              null,
              actor -> {});
      ActorRef<ChannelRequest> child = context.spawn(behaviors.create(id, self), id.toString());
      context.watchWith(child, new Stopped(id));
      return child;
    }
  }
}
