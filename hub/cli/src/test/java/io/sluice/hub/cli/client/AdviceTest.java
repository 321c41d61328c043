package io.sluice.hub.cli.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.sluice.hub.cli.channel.DepositCommand;
import io.sluice.hub.cli.channel.WithdrawCommand;
import io.sluice.hub.cli.node.DeployCommand;
import io.sluice.hub.cli.payment.PayCommand;
import io.sluice.protocol.failure.Reason;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Model.CommandSpec;

class AdviceTest {
  @Test
  void anOptionIsAdvisedOnlyForACommandThatHasIt() {
    assertThat(advice(Reason.FEE_TOO_HIGH, new PayCommand())).contains("--max-fee");
    assertThat(advice(Reason.FEE_TOO_HIGH, new WithdrawCommand()))
        .isEqualTo("--fee sets the limit.");
  }

  @Test
  void aDepositIsNotAdvisedWhereTheWalletIsShort() {
    assertThat(advice(Reason.INSUFFICIENT_FUNDS, new PayCommand())).contains("sluice deposit");
    assertThat(advice(Reason.INSUFFICIENT_FUNDS, new DeployCommand()))
        .contains("coin")
        .doesNotContain("sluice deposit");
    assertThat(advice(Reason.INSUFFICIENT_FUNDS, new DepositCommand()))
        .contains("sluice wallet")
        .doesNotContain("sluice deposit");
  }

  @Test
  void aParameterIsCalledByItsOption() {
    CommandSpec pay = CommandSpec.forAnnotatedObject(new PayCommand());

    assertThat(
            FieldNames.asTyped(
                "maxFee: cannot go with an exchange, where maxAmount covers it", pay))
        .isEqualTo("--max-fee: cannot go with an exchange, where --max-amount covers it");
    assertThat(FieldNames.asTyped("paymentId: is reserved", pay)).startsWith("--id: ");
    assertThat(FieldNames.asTyped("assetId: required", pay)).isEqualTo("asset: required");
    assertThat(FieldNames.asTyped("values.feePpm: too high", pay)).isEqualTo("feePpm: too high");
  }

  private static String advice(Reason reason, Object command) {
    return Advice.after(reason, CommandSpec.forAnnotatedObject(command)).orElse("");
  }
}
