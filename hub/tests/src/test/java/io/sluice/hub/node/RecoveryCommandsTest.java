package io.sluice.hub.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.config.BackupConfig;
import io.sluice.hub.config.PolicyConfig;
import java.io.IOException;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The recovery drill, with the commands that the guide gives. */
class RecoveryCommandsTest extends HubFixture {
  private TestNode alice;
  private Path password;

  @Test
  void exactSumsComeBackFromABackupACopiedHomeAndTheKeyAlone() throws IOException {
    password = Files.writeString(network.newDirectory(), TestHomes.PASSWORD);
    alice =
        network
            .stopped(false, PolicyConfig.DEFAULT)
            .configured(
                config ->
                    config.withBackup(
                        new BackupConfig(Path.of("backups"), Duration.ofHours(12), 10)))
            .start();
    alice.open(hub, 1_000, 0);

    fromABackup();
    fromACopyOfTheHome();
    fromTheKeyAlone();
  }

  private void fromABackup() {
    Network.eventually()
        .until(() -> Files.exists(alice.directory.resolve("backups/sluice-000000000001.backup")));
    Path elsewhere = network.newDirectory().resolveSibling("my backups");
    assertThat(run("backup", elsewhere)).contains("Wrote " + elsewhere);
    assertThat(run("backup")).containsPattern("(?m)2\\.backup$");
    run("pay", units(100));
    assertFails("HOME_IN_USE", "restore", "--password-file", password);
    alice.stop();
    assertFails("INVALID_BACKUP", "restore", password, "--password-file", password, "--force");
    assertFails("--force", "restore", elsewhere, "--password-file", password);
    assertThat(run("restore", "--password-file", password, "--force"))
        .containsPattern("(?m)2\\.backup$");
    alice.start();

    resume(900);
    alice.awaitGain(-100);
  }

  private void fromACopyOfTheHome() throws IOException {
    run("deposit", units(50));
    alice.stop();
    Path copy = alice.copyDatabase();
    alice.start().connect(hub);
    run("pay", units(7));
    alice.stop();
    alice.copyBack(copy);
    alice.start();

    resume(43);
    alice.awaitGain(-107);
  }

  private void fromTheKeyAlone() throws IOException {
    run("deposit", units(20));
    run("pay", units(2));
    alice.stop();
    Path lost = Files.move(alice.directory, network.newDirectory());
    run("init", "--keystore", lost.resolve("key.json"), "--password-file", password);
    alice.start();
    run("connect", hub.endpoint());

    resume(18);
    alice.awaitGain(-109);
  }

  /** Waits until the frozen channel shows Alice's share, and has it replaced by a new one. */
  private void resume(long share) {
    Network.eventually()
        .untilAsserted(() -> assertThat(run("channels")).contains(" frozen ", units(share)));
    assertFails("frozen", "pay", units(1));
    assertThat(run("resume", "--yes")).contains("is closing");
    Network.eventually().until(() -> run("channels").matches("(?s)(?!.*closing).* open .*"));
  }

  /** Gives the output, with single spaces between its columns. */
  private String run(Object... words) {
    StringWriter output = new StringWriter();
    assertThat(alice.execute(output, texts(words))).as("%s", output).isZero();
    return output.toString().replaceAll(" +", " ").strip();
  }

  private void assertFails(String cause, Object... words) {
    StringWriter output = new StringWriter();
    assertThat(alice.execute(output, texts(words))).as("%s", output).isOne();
    assertThat(output.toString()).contains(cause).doesNotContain("Exception");
  }

  private static String[] texts(Object... words) {
    return Stream.of(words).map(Object::toString).toArray(String[]::new);
  }

  private static String units(long count) {
    return BigDecimal.valueOf(count, 18).stripTrailingZeros().toPlainString() + " TST";
  }
}
