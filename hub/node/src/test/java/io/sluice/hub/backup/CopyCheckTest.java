package io.sluice.hub.backup;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.persistence.node.RunTable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CopyCheckTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "a clean restart, false, 7, 4, CURRENT",
    "a crash, true, 7, 4, CURRENT",
    "a crash before the step was noted, true, 7, 3, CURRENT",
    "a container that keeps only the home, true, 7, 0, CURRENT",
    "a move within the machine, false, 8, 4, CURRENT",
    "a move to another machine, false, 8, 0, MOVED",
    "a move back, false, 8, 2, MOVED",
    "a copy put back, false, 8, 6, OLD",
    "a copy written over the files, false, 7, 6, OLD",
    "a copy from the run that crashed, true, 7, 5, OLD",
    "a copy of a running node, true, 8, 4, OLD",
    "such a copy on another machine, true, 8, 0, OLD"
  })
  void tells(String story, boolean running, long inode, long noted, CopyCheck.Verdict verdict) {
    assertThat(CopyCheck.Verdict.of(new RunTable.Run("id", 4, running, 7L), inode, noted))
        .isEqualTo(verdict);
  }
}
