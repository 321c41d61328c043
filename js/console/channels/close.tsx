// Ends a channel, with its other party or by force.
import { signal } from "@preact/signals";
import { formatDuration } from "../../ui/format.ts";
import { confirmAtOnce } from "../parts/confirm.tsx";
import type { Dialog } from "../parts/dialog.tsx";
import { FeeWarning, HUB_SERVICE_PERCENT } from "../parts/fee-warning.tsx";
import { Tick } from "../parts/fields.tsx";
import { Callout, IdFact, Message } from "../parts/text.tsx";
import type { Channel } from "../store/api.ts";
import { change, explain, read } from "../store/client.ts";
import { readNow } from "../store/live.ts";
import { exact, hasGas } from "../store/node.ts";
import { balanceOf, counterpartyOf, listed, readChannel, spendable } from "./balances.tsx";
import { backToChannel } from "./details.tsx";
import { waitOf } from "./progress.tsx";

async function readState(stale: Channel) {
  const [channel, node] = await Promise.all([readChannel(stale), readNow("node_info")]);
  return {
    channel,
    lacksGas: !hasGas(channel.chainId, node),
    about: <IdFact name="With" id={counterpartyOf(channel)} />,
    figures: {
      "Your side": listed(channel, "ours") || "Nothing",
      "In open payments": listed(channel, "locked") || undefined,
    },
  };
}

export function close(dialog: Dialog, first: Channel) {
  const { channelAddress, chainId } = first;
  confirmAtOnce(dialog, {
    title: "Close the channel",
    async review() {
      const { channel, lacksGas, about, figures } = await readState(first);
      const { price, problem } =
        lacksGas && spendable(channel).length > 0 ? await askHub(channelAddress) : {};
      return {
        about,
        figures: {
          ...figures,
          "Fee for the hub": price && exact(price.fee, { chainId, assetId: price.assetId }),
        },
        notes: (
          <>
            {price && (
              <FeeWarning
                fee={price.fee}
                amount={balanceOf(channel, price.assetId).ours.toString()}
                usualPercent={HUB_SERVICE_PERCENT}
              />
            )}
            {problem && <Message tone="warning" text={`This node has no gas. ${problem}`} />}
            <p>
              Both parties sign the last balances, and the contract pays them out. A closed channel
              cannot be opened again.
            </p>
          </>
        ),
        action: "Close the channel",
        dangerous: true,
        async send() {
          const closing = await change("chan_close", { channelAddress, ...price });
          backToChannel(dialog, closing, ["The channel is closing", "good"]);
        },
      };
    },
  });
}

const askHub = (channelAddress: string) =>
  read("chan_getHubFee", { channelAddress, service: "close" }).then(
    ({ assetId, fee }) => ({ price: { assetId, fee }, problem: undefined }),
    (error) => ({ price: undefined, problem: explain(error) }),
  );

export function closeByForce(dialog: Dialog, first: Channel) {
  const consent = signal(false);
  confirmAtOnce(dialog, {
    title: "Close by force",
    async review() {
      const { channel, lacksGas, about, figures } = await readState(first);
      return {
        about,
        figures: { ...figures, Gas: lacksGas ? "None" : undefined },
        notes: (
          <>
            {lacksGas && (
              <Callout tone="bad">
                This node has no gas, so it cannot start the dispute. The channel would take no more
                payments, and wait until you send the node gas or a watchtower acts.
              </Callout>
            )}
            <Callout tone="warning">
              This is for when the other party is gone, or refuses to close. A dispute costs more
              gas and cannot be called off. Your funds stay in the contract for{" "}
              {formatDuration(Number(channel.timeout))} or more, and the node must keep running.
            </Callout>
            <Tick state={consent} required>
              I want to close it without the other party
            </Tick>
          </>
        ),
        action: lacksGas ? "Stop the channel, and wait for gas" : "Start the dispute",
        dangerous: true,
        async send() {
          const disputed = await change("chan_dispute", { channelAddress: first.channelAddress });
          backToChannel(dialog, disputed, [waitOf(disputed) ?? "The channel is closed", "warning"]);
        },
      };
    },
  });
}
