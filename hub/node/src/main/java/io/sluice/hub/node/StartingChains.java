package io.sluice.hub.node;

import io.sluice.hub.chain.Chain;
import io.sluice.hub.config.ChainConfig;
import io.sluice.hub.settings.SettingState;
import io.sluice.persistence.node.SettingTable;
import io.sluice.protocol.failure.Reason;
import io.sluice.protocol.failure.RefusedException;
import java.util.List;

/** The chains with which a machine starts: those of its file, with the stored settings. */
public final class StartingChains {
  private StartingChains() {}

  /** It blocks. */
  public static List<ChainConfig> checked(MachineResources resources) {
    List<ChainConfig> listed = resources.config().chains();
    List<ChainConfig> tuned =
        new SettingState(resources.config())
            .with(resources.database().read(SettingTable::all).join())
            .chains();
    for (int i = 0; i < listed.size(); i++) {
      check(listed.get(i), listed.get(i).withRpcUrls(tuned.get(i).rpcUrls()), resources);
    }
    return tuned;
  }

  /**
   * What was set at run time was checked then. It must not stop a start, as only a running node can
   * unset it. So the preferred providers are asked only if none of the file's answers.
   */
  private static void check(
      ChainConfig listed, ChainConfig withPreferred, MachineResources resources) {
    try {
      Chain.check(listed, resources.signer(), resources.database(), resources.scheduler());
    } catch (RefusedException e) {
      if (e.reason() != Reason.CHAIN_UNREACHABLE || withPreferred.equals(listed)) {
        throw e;
      }
      Chain.check(withPreferred, resources.signer(), resources.database(), resources.scheduler());
    }
  }
}
