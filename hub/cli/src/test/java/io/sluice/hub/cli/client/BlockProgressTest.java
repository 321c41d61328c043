package io.sluice.hub.cli.client;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BlockProgressTest {
  private final BlockProgress progress = new BlockProgress();

  @Test
  void aChainThatMinesOnlyOnDemandIsExplainedOnce() {
    progress.blocksAt(7, ofSeconds(1));
    assertThat(progress.blocksAt(8, ofSeconds(2))).isEqualTo(1);

    progress.blocksAt(8, ofSeconds(18));
    assertThat(progress.remark(ofSeconds(18), true))
        .contains("no new block for 16 s", "--dev.period 1", "--block-time 1", "halted", "quota");
    assertThat(progress.remark(ofSeconds(30), false)).isEqualTo("; no new block for 28 s");
  }

  @Test
  void blocksThatAnIdleNodeHadMissedAreNotCounted() {
    assertThat(progress.blocksAt(100, ofSeconds(1))).isZero();
    assertThat(progress.blocksAt(136, ofSeconds(2))).isEqualTo(1);
    assertThat(progress.blocksAt(138, ofSeconds(6))).isEqualTo(3);
  }

  @Test
  void blocksTwelveSecondsApartNeedNoRemark() {
    for (int second = 1; second < 160; second++) {
      progress.blocksAt(100 + second / 12, ofSeconds(second));

      assertThat(progress.remark(ofSeconds(second), true)).isEmpty();
    }
  }
}
