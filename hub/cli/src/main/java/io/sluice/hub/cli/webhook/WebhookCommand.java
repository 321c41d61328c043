package io.sluice.hub.cli.webhook;

import io.sluice.api.webhook.CreateWebhook;
import io.sluice.api.webhook.CreatedWebhook;
import io.sluice.api.webhook.DeleteWebhook;
import io.sluice.api.webhook.ListWebhooks;
import io.sluice.api.webhook.ResumeWebhook;
import io.sluice.api.webhook.WebhookInfo;
import io.sluice.hub.cli.client.ApiText;
import io.sluice.hub.cli.client.NodeClient;
import io.sluice.hub.cli.command.Consent;
import io.sluice.hub.cli.command.DataCommand;
import io.sluice.hub.cli.terminal.Table;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "webhook",
    description = "Make, list, resume and delete webhooks, which post the node's events to a URL.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      WebhookCommand.Create.class,
      WebhookCommand.ListAll.class,
      WebhookCommand.Resume.class,
      WebhookCommand.Delete.class
    })
public final class WebhookCommand {
  private WebhookCommand() {}

  @Command(name = "create", description = "Make a webhook, and print its secret this once.")
  static final class Create extends DataCommand {
    @Parameters(paramLabel = "URL", description = "Where each event is posted.")
    private String url;

    @Option(
        names = "--type",
        split = ",",
        paramLabel = "TYPE",
        description = "Such as invoice.paid or alarm. May be repeated. Default: every event.")
    private final List<String> types = new ArrayList<>();

    @Override
    public void run() {
      CreatedWebhook made = new NodeClient(home()).call(new CreateWebhook(url, types));
      report(
          made,
          () -> {
            note("Made the webhook " + made.info().webhookId() + ". Its secret is shown only now.");
            print(made.secret());
          });
    }
  }

  @Command(name = "list", description = "List the webhooks, and how their deliveries stand.")
  static final class ListAll extends DataCommand {
    @Override
    public void run() {
      List<WebhookInfo> webhooks = new NodeClient(home()).call(new ListWebhooks());
      Table table =
          new Table(
              "ID", "URL", "TYPES", "STATUS", "BACKLOG", "LAST SUCCESS", "NEXT TRY", "LAST ERROR");
      for (WebhookInfo webhook : webhooks) {
        table.row(
            webhook.webhookId(),
            webhook.url(),
            webhook.types().isEmpty() ? "all" : String.join(",", webhook.types()),
            webhook.disabledAt() == null ? ApiText.of(webhook.status()) : "disabled",
            Long.toString(webhook.backlog()),
            time(webhook.lastSuccessAt()),
            time(webhook.nextTryAt()),
            webhook.lastError() == null
                ? "-"
                : time(webhook.lastErrorAt()) + " " + webhook.lastError());
      }
      report(webhooks, () -> print(table));
    }

    private static String time(@Nullable Instant time) {
      return time == null ? "-" : time.truncatedTo(ChronoUnit.SECONDS).toString();
    }
  }

  @Command(
      name = "resume",
      description = "Let a disabled webhook send again, and try its backlog now.")
  static final class Resume extends DataCommand {
    @Parameters(paramLabel = "ID", description = "As `sluice webhook list` shows it.")
    private String id;

    @Override
    public void run() {
      WebhookInfo webhook = new NodeClient(home()).call(new ResumeWebhook(id));
      report(webhook, () -> print("Resumed " + webhook.webhookId()));
    }
  }

  @Command(name = "delete", description = "End a webhook, and drop its backlog.")
  static final class Delete extends DataCommand {
    @Parameters(paramLabel = "ID", description = "As `sluice webhook list` shows it.")
    private String id;

    @Mixin private final Consent consent = new Consent();

    @Override
    public void run() {
      NodeClient node = new NodeClient(home());
      consent.require(this, "Delete the webhook " + id + ", and drop its backlog.");
      report(node.call(new DeleteWebhook(id)), () -> print("Deleted " + id));
    }
  }
}
