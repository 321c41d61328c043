package io.sluice.hub.cluster;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import akka.cluster.sharding.typed.javadsl.Entity;
import akka.cluster.sharding.typed.javadsl.EntityContext;
import akka.cluster.sharding.typed.javadsl.EntityTypeKey;
import io.sluice.hub.channel.ChannelActor;
import io.sluice.hub.channel.ChannelActors;
import io.sluice.hub.channel.ChannelBehaviors;
import io.sluice.hub.channel.ChannelParent;
import io.sluice.hub.channel.ChannelRequest;
import io.sluice.hub.channel.LoadQueue;
import io.sluice.hub.channel.RunningChannels;
import io.sluice.protocol.value.ChannelId;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

/**
 * A hub's channels. Sharding remembers each loaded one before it gets a message, and loads it again
 * after any failure. Only an idle one asks to be forgotten, so one with a lock always wakes.
 */
public final class ShardedActors implements ChannelActors {
  public static final EntityTypeKey<ChannelRequest> TYPE =
      EntityTypeKey.create(ChannelRequest.class, ChannelActor.ENTITY_TYPE);

  private final ClusterSharding sharding;
  private final RunningChannels running;

  private ShardedActors(ClusterSharding sharding, RunningChannels running) {
    this.running = running;
    this.sharding = sharding;
  }

  static ChannelActors start(ActorSystem<?> system, ChannelBehaviors behaviors, Duration idleTime) {
    ShardedActors actors = new ShardedActors(ClusterSharding.get(system), behaviors.running());
    actors.sharding.init(
        Entity.of(TYPE, entity -> actors.create(entity, behaviors, idleTime))
            .withStopMessage(ChannelRequest.Housekeeping.STOP));
    return actors;
  }

  @Override
  public void tell(ChannelId id, ChannelRequest request) {
    if (!running.tell(id, request)) {
      sharding.entityRefFor(TYPE, id.toString()).tell(request);
    }
  }

  @Override
  public CompletionStage<ChannelRequest.Reply> ask(
      ChannelId id,
      Function<ActorRef<ChannelRequest.Reply>, ChannelRequest> request,
      Duration timeout) {
    return sharding.entityRefFor(TYPE, id.toString()).ask(request::apply, timeout);
  }

  private Behavior<ChannelRequest> create(
      EntityContext<ChannelRequest> entity, ChannelBehaviors behaviors, Duration idleTime) {
    ChannelParent.Unloading unloading =
        new ChannelParent.Unloading(
            idleTime, actor -> entity.getShard().tell(new ClusterSharding.Passivate<>(actor)));
    LoadQueue queue = behaviors.directory().loadQueue();
    return queue.join(
        behaviors.create(
            ChannelId.parse(entity.getEntityId()),
            new ChannelParent(this, unloading, queue::leave)));
  }
}
