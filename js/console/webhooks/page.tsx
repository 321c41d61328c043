// The URLs that the node posts its events to, and how their deliveries stand.
import { CopyButton } from "../../ui/copy-button.tsx";
import { counted, formatCount } from "../../ui/format.ts";
import { cleanText, UserText } from "../../ui/user-text.tsx";
import { Button } from "../parts/button.tsx";
import { Dialog, Form } from "../parts/dialog.tsx";
import { Field, Input, Output } from "../parts/fields.tsx";
import { Card, Empty, Loaded, Page, Rows } from "../parts/page.tsx";
import { Badge, Callout, Fact, Facts, Figure, Figures, Message } from "../parts/text.tsx";
import { TextFact, Time } from "../parts/text.tsx";
import type { Webhook } from "../store/api.ts";
import { change } from "../store/client.ts";
import { live } from "../store/live.ts";

export function WebhooksPage() {
  const add = (
    <Button needs="webhook_create" look="primary" onClick={addWebhook}>
      Add webhook
    </Button>
  );
  return (
    <Page title="Webhooks" tools={add}>
      <Card title="Endpoints">
        <Loaded of={live("webhook_list")}>
          {(hooks) =>
            hooks.length > 0 ? (
              <Rows>{hooks.map(webhookRow)}</Rows>
            ) : (
              <Empty title="No webhooks">
                One tells your server of each paid invoice or alarm.
              </Empty>
            )
          }
        </Loaded>
      </Card>
    </Page>
  );
}

function webhookRow(hook: Webhook) {
  const isFailing = hook.status === "failing";
  const fault = hook.disabledAt ? "Disabled" : "Failing";
  return (
    <li key={hook.webhookId} class="webhook">
      <div>
        <div>
          <UserText text={hook.url} />{" "}
          {isFailing ? <Badge tone="bad">{fault}</Badge> : <Badge tone="good">OK</Badge>}
        </div>
        <div class="muted small">
          <code>{hook.webhookId}</code> · {hook.types.join(", ") || "Every event"}
        </div>
      </div>
      <Button
        needs="webhook_delete"
        label={`Delete ${cleanText(hook.url)}`}
        onClick={() => remove(hook)}
      >
        Delete
      </Button>
      <Figures>
        <Figure name="Waiting">{formatCount(hook.backlog)}</Figure>
        <Figure name="Last delivered">
          {hook.lastSuccessAt ? <Time at={hook.lastSuccessAt} /> : "Never"}
        </Figure>
        <Figure name="Last failed">
          {hook.lastErrorAt ? <Time at={hook.lastErrorAt} /> : "Never"}
        </Figure>
        <Figure name="Next try">
          {hook.nextTryAt ? <Time at={hook.nextTryAt} /> : "None due"}
        </Figure>
      </Figures>
      {isFailing && hook.lastError && <Message tone="bad" text={hook.lastError} />}
      {hook.disabledAt && (
        <Button
          needs="webhook_resume"
          label={`Resume ${cleanText(hook.url)}`}
          onClick={() => resume(hook)}
        >
          Resume
        </Button>
      )}
    </li>
  );
}

function addWebhook() {
  const url = new Field("URL");
  const types = new Field("Events");
  const dialog = new Dialog();
  async function submit() {
    const names = types.text.split(/[\s,]+/).filter(Boolean);
    const params = { url: url.text, types: names.length > 0 ? names : undefined };
    const { secret } = await change("webhook_create", params);
    // The secret is given only once, so it must show even if the dialog was closed meanwhile.
    dialog.open();
    dialog.finish("The webhook is added", "good", <Secret secret={secret} />);
  }
  dialog.push(() => (
    <Form dialog={dialog} title="Add a webhook" action="Add" submit={submit}>
      <Input field={url} inputMode="url" required placeholder="https://shop.example/sluice" />
      <Input
        field={types}
        placeholder="invoice.paid, alarm"
        hint="Types or families of event, with commas between them. An empty field sends all."
      />
    </Form>
  ));
}

const Secret = ({ secret }: { secret: string }) => (
  <>
    <Callout tone="warning">
      Keep this secret now: it is shown only once. Your server checks each delivery with it.
    </Callout>
    <Output label="Secret" text={secret} />
    <CopyButton label="Copy secret" text={secret} />
  </>
);

function resume({ webhookId, url }: Webhook) {
  const dialog = new Dialog();
  async function submit() {
    await change("webhook_resume", { webhookId });
    dialog.finish("The webhook is resumed", "good");
  }
  dialog.push(() => (
    <Form dialog={dialog} title="Resume the webhook" action="Resume" submit={submit}>
      <Facts>
        <TextFact name="URL" text={url} />
      </Facts>
    </Form>
  ));
}

function remove({ webhookId, url }: Webhook) {
  const dialog = new Dialog();
  async function submit() {
    await change("webhook_delete", { webhookId });
    dialog.finish("The webhook is deleted", "good");
  }
  dialog.push(() => {
    const hook = live("webhook_list").data?.find((one) => one.webhookId === webhookId);
    return (
      <Form dialog={dialog} title="Delete the webhook" action="Delete" submit={submit} dangerous>
        <Facts>
          <TextFact name="URL" text={url} />
          <Fact name="Dropped">
            {hook && `${counted(hook.backlog, "event")} not yet delivered`}
          </Fact>
        </Facts>
      </Form>
    );
  });
}
