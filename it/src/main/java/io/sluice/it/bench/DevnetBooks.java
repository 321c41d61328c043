package io.sluice.it.bench;

import io.sluice.api.channel.ChannelInfo;
import io.sluice.api.channel.GetChannels;
import io.sluice.hub.devnet.Description;
import io.sluice.hub.devnet.Devnet;
import java.io.IOException;
import java.math.BigInteger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Holds what a devnet's Alice has paid Bob against their channels. */
final class DevnetBooks {
  private final Run run;
  private final Description devnet;
  private final long bytesAtStart;
  private final BigInteger aliceAtStart;
  private final BigInteger bobAtStart;

  DevnetBooks(Run run, Description devnet) throws IOException {
    this.run = run;
    this.devnet = devnet;
    this.bytesAtStart = hubBytes();
    this.aliceAtStart = balanceOf(Devnet.ALICE);
    this.bobAtStart = balanceOf(Devnet.BOB);
  }

  Map<String, List<ProcessHandle>> processes() {
    Map<String, List<ProcessHandle>> all = new HashMap<>();
    devnet
        .nodes()
        .forEach((name, node) -> all.put(name, ProcessHandle.of(node.pid()).stream().toList()));
    all.put("database", run.store().processes());
    all.put("client", List.of(ProcessHandle.current()));
    return all;
  }

  /** Also adds the figures that all scenarios have. */
  void audit(Tally.Totals totals, long amountEach, long fees) throws IOException {
    BigInteger paid = BigInteger.valueOf(amountEach * totals.succeeded());
    Load.require(
        () ->
            balanceOf(Devnet.BOB).equals(bobAtStart.add(paid))
                && balanceOf(Devnet.ALICE)
                    .equals(aliceAtStart.subtract(paid).subtract(BigInteger.valueOf(fees))),
        "the balances are not what the counted payments add up to");
    run.figures()
        .count("payments", totals.succeeded())
        .count("failed", totals.unpaid())
        .count("bytesPerPayment", (double) (hubBytes() - bytesAtStart) / totals.succeeded());
  }

  private long hubBytes() throws IOException {
    return run.store().bytes(devnet.node(Devnet.HUB).home());
  }

  /** What a peer can spend of the test token, in its only channel. */
  private BigInteger balanceOf(String peer) {
    Description.Member node = devnet.node(peer);
    ChannelInfo channel = node.client().call(new GetChannels()).get(0);
    return channel.spendable(node.address(), devnet.chain().token()).units();
  }
}
