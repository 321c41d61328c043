package io.sluice.it.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.config.Options;
import japicmp.output.xml.XmlOutput;
import japicmp.output.xml.XmlOutputGenerator;
import japicmp.output.xml.XmlOutputGeneratorOptions;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javassist.ClassPool;
import javassist.CtClass;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Each guard catches a removal from the real thing, and lets it pass once it is announced. */
class RemovalsTest {
  private static final Release FIRST = new Release("0.1.0");

  @Test
  void aMethodIsCaughtWithoutItsFields() {
    assertCaught(
        apiAfter(
            api ->
                api.withArray("methods")
                    .removeIf(method -> method.path("name").asText().equals("pay_quote"))),
        "pay_quote");
  }

  @Test
  void aParameterAResultFieldAndAScopeAreCaught() {
    assertCaught(
        apiAfter(
            api -> {
              named(api.path("methods"), "pay_send")
                  .withArray("params")
                  .removeIf(param -> param.path("name").asText().equals("maxFee"));
              named(api.path("methods"), "backup_create")
                  .withObject("/result/schema")
                  .remove(List.of("properties", "required"));
              named(api.path("methods"), "pay_get").withArray("x-scopes").remove(0);
            }),
        "pay_send.params.maxFee",
        "backup_create.result.file",
        "pay_get");
  }

  @Test
  void aParameterThatBecomesRequiredOrChangesItsTypeIsCaught() {
    assertCaught(
        apiAfter(
            api -> {
              ObjectNode method = named(api.path("methods"), "pay_send");
              named(method.path("params"), "paymentId").put("required", true);
              named(method.path("params"), "invoice").putObject("schema").put("type", "integer");
              method.withArray("params").addObject().put("name", "reason").put("required", true);
            }),
        "pay_send.params.paymentId",
        "pay_send.params.invoice",
        "pay_send.params.reason");
  }

  @Test
  void additionsBreakNothing() {
    assertThat(
            apiAfter(
                api -> {
                  ObjectNode method = named(api.path("methods"), "pay_get");
                  api.withArray("methods").add(method.deepCopy().put("name", "pay_find"));
                  method.withArray("params").addObject().put("name", "verbose");
                }))
        .isEmpty();
  }

  @Test
  void aCommandAndAFlagAreCaught() throws Exception {
    CommandSpec changed = Interfaces.commands();
    changed.removeSubcommand("guard");
    CommandSpec pay = changed.subcommands().get("pay").getCommandSpec();
    pay.remove(pay.findOption("--wait"));
    pay.addOption(OptionSpec.builder("--why").type(String.class).required(true).build());
    assertCaught(
        Breaks.between(CommandFacts.of(Interfaces.commands()), CommandFacts.of(changed)),
        "sluice guard",
        "sluice pay --wait",
        "sluice pay --why");
  }

  @Test
  void aSettingThatIsRefusedOrIgnoredIsCaught() throws Exception {
    String file = Files.readString(FIRST.settings().resolve("hub.conf"));
    List<Fact> before = SettingFacts.of(file, SettingFacts.READER);
    Function<String, ?> ignoring =
        text -> SettingFacts.READER.apply(text.replace("\"keep\":5", "\"keep\":null"));
    assertCaught(Breaks.between(before, SettingFacts.of(file, ignoring)), "backup.keep");

    // To today's reader, these three are what a setting is to one that has dropped it.
    String withOld =
        file.replace("fee-ppm = 500", "fee-ppm = 500, old-fee = 1")
            + "chains.31337.old-time = 1m\nold.block = 1\n";
    List<Fact> old =
        Stream.concat(
                before.stream(),
                Stream.of("old-fee", "old-time", "old.block")
                    .map(name -> new Fact(name, "a setting")))
            .toList();
    assertCaught(
        Breaks.between(old, SettingFacts.of(withOld, SettingFacts.READER)),
        "old-fee",
        "old-time",
        "old.block");
  }

  @Test
  void aWireFieldThatIsRemovedOrRenumberedIsCaught() {
    FileDescriptorProto.Builder changed = Interfaces.wire().toBuilder();
    changed.getMessageTypeBuilderList().stream()
        .filter(message -> message.getName().equals("Envelope"))
        .forEach(envelope -> envelope.removeField(0).getFieldBuilder(0).setNumber(999));
    assertCaught(
        Breaks.between(WireFacts.of(Interfaces.wire()), WireFacts.of(changed.build())),
        "sluice.wire.Envelope.sender",
        "sluice.wire.Envelope.recipient");
  }

  @Test
  void aJavaClassAndAMethodAreCaught(@TempDir Path directory) throws Exception {
    Path changed = Files.copy(FIRST.library(), directory.resolve("changed.jar"));
    try (FileSystem jar = FileSystems.newFileSystem(changed);
        InputStream code = Files.newInputStream(jar.getPath("io/sluice/Peer.class"))) {
      CtClass peer = new ClassPool(true).makeClass(code);
      peer.removeMethod(peer.getDeclaredMethod("channels"));
      Files.write(jar.getPath("io/sluice/Peer.class"), peer.toBytecode());
      Files.delete(jar.getPath("io/sluice/Message.class"));
    }
    Options options = Options.newDefault();
    options.setIgnoreMissingClasses(true);
    options.setXmlOutputFile(Optional.of("unwritten.xml")); // Without a name it makes no report.
    JarArchiveComparator japicmp =
        new JarArchiveComparator(JarArchiveComparatorOptions.of(options));
    try (XmlOutput xml =
        new XmlOutputGenerator(
                japicmp.compare(
                    new JApiCmpArchive(FIRST.library().toFile(), "1"),
                    new JApiCmpArchive(changed.toFile(), "2")),
                options,
                new XmlOutputGeneratorOptions())
            .generate()) {
      byte[] report = xml.getXmlOutputStream().orElseThrow().toByteArray();
      assertCaught(
          LibraryReport.read(new ByteArrayInputStream(report)).breaks(),
          "io.sluice.Peer.channels",
          "io.sluice.Message");
    }
  }

  @Test
  void aStoredFieldThatIsLostOrChangedIsCaught() throws Exception {
    JsonNode released = NodeApi.JSON.readTree("[{\"fee\": \"1\", \"memo\": \"tea\"}]");
    JsonNode today = NodeApi.JSON.readTree("[{\"fee\": \"2\", \"parts\": 1}]");
    assertThat(new AnswerCheck(Set.of()).differences("list", released, today))
        .containsExactly(
            "list.fee was \"1\", and is \"2\"", "list.memo was \"tea\", and is missing");
    assertThat(
            new AnswerCheck(Set.of("list.fee", "list.memo")).differences("list", released, today))
        .containsExactly("list.fee was \"1\", and is \"2\"");
    assertThat(
            new AnswerCheck(Set.of()).differences("list", released, NodeApi.JSON.createArrayNode()))
        .containsExactly("list had 1 items, and has 0");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "## 0.2.0\n### Upgrading\n- pay_get is gone: call pay_find instead.\n## 0.1.0",
        "## 0.2.0\n### Upgrading\n- `pay_get` is gone.\n- Call the other method instead.\n## 0.1.0",
        "## 0.2.0\n### Upgrading\n`pay_get` is gone: call the other method.\n## 0.1.0",
        "## 0.2.0\n### Upgrading\n- Stop all the nodes first.\n\n`pay_get` is gone.\n## 0.1.0",
        "## 0.2.0\n### Upgrading\n### Removed\n- `pay_get` is gone: call the other.\n## 0.1.0",
        "### Upgrading\n- `pay_get` is gone: call the other.\n## 0.2.0\n## 0.1.0",
        "## 0.2.0\n## 0.1.0\n### Upgrading\n- `pay_get` is gone: call the other."
      })
  void aMentionOutsideTheRuleAnnouncesNothing(String changelog) {
    assertThat(new Changelog(changelog).namesSince(FIRST)).doesNotContain("pay_get");
  }

  @Test
  void namingACommandThatStaysDoesNotExcuseItsFlags() {
    List<Fact> breaks = List.of(new Fact("sluice pay --wait", "removed"));
    assertThat(Breaks.unannounced(breaks, announcing("sluice pay"))).isEqualTo(breaks);
  }

  @Test
  void aChangelogMustHaveTheRelease() {
    assertThatThrownBy(() -> new Changelog("## 0.2.0").namesSince(FIRST))
        .hasMessageContaining("## 0.1.0");
  }

  private static void assertCaught(List<Fact> breaks, String... names) {
    assertThat(Breaks.unannounced(breaks, announcing("something else")))
        .extracting(Fact::name)
        .containsOnly(names);
    assertThat(Breaks.unannounced(breaks, announcing(names))).isEmpty();
  }

  private static Set<String> announcing(String... names) {
    String items =
        Stream.of(names)
            .map(name -> "- `" + name + "` is gone:\n  take it out of your scripts.\n")
            .collect(Collectors.joining());
    return new Changelog("# Changelog\n\n## 0.2.0\n\n### Upgrading\n\n" + items + "\n## 0.1.0\n")
        .namesSince(FIRST);
  }

  private static List<Fact> apiAfter(Consumer<ObjectNode> change) {
    ObjectNode changed = Interfaces.api().deepCopy();
    change.accept(changed);
    return Breaks.between(ApiFacts.of(Interfaces.api()), ApiFacts.of(changed));
  }

  private static ObjectNode named(JsonNode list, String name) {
    return (ObjectNode)
        list.valueStream()
            .filter(one -> one.path("name").asText().equals(name))
            .findFirst()
            .orElseThrow();
  }
}
