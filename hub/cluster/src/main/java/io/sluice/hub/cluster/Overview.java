package io.sluice.hub.cluster;

import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.AskPattern;
import akka.cluster.Cluster;
import akka.cluster.Member;
import akka.cluster.MemberStatus;
import akka.cluster.sharding.ShardRegion;
import akka.cluster.sharding.typed.ClusterShardingQuery;
import akka.cluster.sharding.typed.GetClusterShardingStats;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A hub's machines and shards, as one of them sees them. */
public record Overview(ActorSystem<?> system) {
  private static final Duration PATIENCE = Duration.ofSeconds(3);

  public CompletableFuture<JsonNode> describe() {
    return AskPattern.<ClusterShardingQuery, ShardRegion.ClusterShardingStats>ask(
            ClusterSharding.get(system).shardState(),
            replyTo -> new GetClusterShardingStats(ShardedActors.TYPE, PATIENCE, replyTo),
            PATIENCE.multipliedBy(2),
            system.scheduler())
        .toCompletableFuture()
        .handle((stats, silence) -> show(stats == null ? Map.of() : stats.getRegions()));
  }

  private JsonNode show(Map<akka.actor.Address, ShardRegion.ShardRegionStats> regions) {
    Cluster cluster = Cluster.get(system);
    List<Member> members = new ArrayList<>();
    cluster.state().getMembers().forEach(members::add);
    members.sort(Member.ageOrdering());
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    ArrayNode list = json.putArray("members");
    for (Member member : members) {
      boolean reachable = !cluster.state().getUnreachable().contains(member);
      ObjectNode shown =
          list.addObject()
              .put("address", Members.placeOf(Members.nameOf(member)))
              .put(
                  "status",
                  reachable ? member.status().toString().toLowerCase(Locale.ROOT) : "unreachable")
              .put("lead", list.size() == 1 && member.status().equals(MemberStatus.up()))
              .put("self", member.uniqueAddress().equals(cluster.selfUniqueAddress()));
      Optional.ofNullable(regions.get(member.address()))
          .map(ShardRegion.ShardRegionStats::getStats)
          .ifPresent(
              shards ->
                  shown
                      .put("shards", shards.size())
                      .put(
                          "channelsLoaded",
                          shards.values().stream().mapToInt(count -> (Integer) count).sum()));
    }
    return json;
  }
}
