package io.sluice.hub.channel;

import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import io.sluice.hub.time.Scheduler;
import io.sluice.protocol.value.ChannelId;

/** Makes the actor of a channel, for whichever parent runs it. */
public record ChannelBehaviors(
    Scheduler scheduler,
    NodeContexts contexts,
    EffectRunner.Targets targets,
    ChannelDirectory directory,
    OtherMachines machines,
    ChannelMeters meters,
    RunningChannels running) {
  public Behavior<ChannelRequest> create(ChannelId id, ChannelParent parent) {
    return Behaviors.setup(context -> new ChannelActor(id, context, this, parent).behavior());
  }
}
