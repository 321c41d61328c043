package io.sluice.hub.channel;

import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.value.ChannelId;

/** Makes the actor of a channel, for whichever parent runs it. */
public record ChannelBehaviors(
    Scheduler scheduler,
    ChannelSurroundings surroundings,
    EffectRunner.Targets targets,
    ChannelDirectory directory,
    OtherMachines machines,
    Meters meters) {
  public Behavior<ChannelRequest> create(ChannelId id, Parent parent) {
    return Behaviors.setup(context -> new ChannelActor(id, context, this, parent).behavior());
  }
}
