// Opens a channel.
import { Button } from "../parts/button.tsx";
import { Dialog, Form } from "../parts/dialog.tsx";
import { Choice, Field, Input, Select } from "../parts/fields.tsx";
import { change } from "../store/client.ts";
import { chainIds } from "../store/node.ts";
import { backToChannel } from "./details.tsx";

export const OpenChannelButton = ({ look }: { look?: string }) => (
  <Button needs="chan_setup" look={look} onClick={openChannel}>
    Open channel
  </Button>
);

function openChannel() {
  const peer = new Field("Other party");
  const chain = new Choice(
    "Chain",
    chainIds().map((id): [string, number] => [String(id), id]),
  );
  const dialog = new Dialog();
  async function submit() {
    const params = { counterpartyIdentifier: peer.text, chainId: chain.value };
    const channel = await change("chan_setup", params);
    backToChannel(dialog, channel, ["The channel is open", "good"], "Channel opened");
  }
  dialog.push(() => (
    <Form
      dialog={dialog}
      title="Open a channel"
      action="Open"
      waiting="Waiting for the other party…"
      submit={submit}
    >
      <p class="muted">Opening is free, and needs no transaction. You fund it next.</p>
      <Input
        field={peer}
        required
        hint="0xADDRESS@host:port, or only the address of a node that is connected."
      />
      {chainIds().length > 1 && <Select choice={chain} />}
    </Form>
  ));
}
