// Opens a channel.
import { showChannel } from "./channel-dialog.js";
import { Dialog } from "./dialog.js";
import { el } from "./dom.js";
import { choiceField, textField } from "./fields.js";

/** @import { Context } from "./types.js" */

/** @param {Context} context */
export function openForm(context) {
  const { chains } = context.info;
  const peer = textField("Other party", {
    hint: "0xADDRESS@host:port, or only the address of a node that is connected.",
    attributes: { required: true },
  });
  const chain = choiceField(
    "Chain",
    chains.map(({ chainId }) => [String(chainId), chainId]),
  );
  const dialog = new Dialog(context);
  dialog.ask({
    title: "Open a channel",
    content: [
      el("p", { class: "muted" }, "Opening is free, and needs no transaction. You fund it next."),
      peer.element,
      chains.length > 1 && chain.element,
    ],
    action: "Open",
    waiting: "Waiting for the other party…",
    async submit() {
      const params = { counterpartyIdentifier: peer.value(), chainId: chain.value() };
      const channel = await context.client.change("chan_setup", params);
      context.refresh();
      dialog.startOver();
      showChannel(context, dialog, channel, "Channel opened");
    },
  });
}
