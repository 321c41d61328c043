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
import io.sluice.api.node.ClusterInfo;
import io.sluice.api.node.ClusterMember;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** A hub's machines and shards, as one of them sees them. */
public record Overview(ActorSystem<?> system) {
  private static final Duration PATIENCE = Duration.ofSeconds(3);

  public CompletableFuture<ClusterInfo> describe() {
    return AskPattern.<ClusterShardingQuery, ShardRegion.ClusterShardingStats>ask(
            ClusterSharding.get(system).shardState(),
            replyTo -> new GetClusterShardingStats(ShardedActors.TYPE, PATIENCE, replyTo),
            PATIENCE.multipliedBy(2),
            system.scheduler())
        .toCompletableFuture()
        .handle((stats, silence) -> show(stats == null ? Map.of() : stats.getRegions()));
  }

  private ClusterInfo show(Map<akka.actor.Address, ShardRegion.ShardRegionStats> regions) {
    Cluster cluster = Cluster.get(system);
    List<Member> members = new ArrayList<>();
    cluster.state().getMembers().forEach(members::add);
    members.sort(Member.ageOrdering());
    List<ClusterMember> shown = new ArrayList<>();
    for (Member member : members) {
      boolean reachable = !cluster.state().getUnreachable().contains(member);
      ShardRegion.ShardRegionStats region = regions.get(member.address());
      shown.add(
          new ClusterMember(
              Members.placeOf(Members.nameOf(member)),
              reachable ? member.status().toString().toLowerCase(Locale.ROOT) : "unreachable",
              shown.isEmpty() && member.status().equals(MemberStatus.up()),
              member.uniqueAddress().equals(cluster.selfUniqueAddress()),
              region == null ? null : region.getStats().size(),
              region == null
                  ? null
                  : region.getStats().values().stream().mapToInt(count -> (Integer) count).sum()));
    }
    return new ClusterInfo(List.copyOf(shown));
  }
}
