package io.sluice.hub.channel;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import akka.cluster.sharding.typed.javadsl.Entity;
import akka.cluster.sharding.typed.javadsl.EntityContext;
import akka.cluster.sharding.typed.javadsl.EntityTypeKey;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

/**
 * A hub's channels. Sharding remembers each loaded one before it gets a message, and loads it again
 * after any failure. Only an idle one asks to be forgotten, so one with a lock always wakes.
 */
public final class ShardedActors implements Actors {
  public static final EntityTypeKey<Request> TYPE =
      EntityTypeKey.create(Request.class, ChannelActor.ENTITY_TYPE);

  private final ClusterSharding sharding;

  private ShardedActors(ClusterSharding sharding) {
    this.sharding = sharding;
  }

  static Actors start(ActorSystem<?> system, ChannelServices services, Duration idleTime) {
    ShardedActors actors = new ShardedActors(ClusterSharding.get(system));
    actors.sharding.init(
        Entity.of(TYPE, entity -> actors.create(entity, services, idleTime))
            .withStopMessage(Request.Housekeeping.STOP));
    return actors;
  }

  @Override
  public void tell(ChannelId id, Request request) {
    sharding.entityRefFor(TYPE, id.toString()).tell(request);
  }

  @Override
  public CompletionStage<Request.Reply> ask(
      ChannelId id, Function<ActorRef<Request.Reply>, Request> request, Duration timeout) {
    return sharding.entityRefFor(TYPE, id.toString()).ask(request::apply, timeout);
  }

  private Behavior<Request> create(
      EntityContext<Request> entity, ChannelServices services, Duration idleTime) {
    Parent.Unloading unloading =
        new Parent.Unloading(
            idleTime, actor -> entity.getShard().tell(new ClusterSharding.Passivate<>(actor)));
    WakingLine line = services.directory().waking;
    return line.join(
        ChannelActor.create(
            ChannelId.parse(entity.getEntityId()),
            services,
            new Parent(this, unloading, line::leave)));
  }
}
