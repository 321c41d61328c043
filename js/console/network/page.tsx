// The node's address, chains, machines and peers.
import { CopyButton } from "../../ui/copy-button.tsx";
import { counted, formatCount } from "../../ui/format.ts";
import { QrCode } from "../../ui/qr-code.tsx";
import { Card, Entry, Loaded, Page, Rows } from "../parts/page.tsx";
import { Badge, Fact, Facts, IdFact } from "../parts/text.tsx";
import type { ClusterMember } from "../store/api.ts";
import { live } from "../store/live.ts";
import { info, isHub } from "../store/node.ts";
import { Bans, Peers } from "./peers.tsx";

export const NetworkPage = () => (
  <Page title="Network">
    <div class="pair">
      <div class="view">
        <Identity />
        {isHub() && <JoinLink />}
        <Chains />
      </div>
      <div class="view">
        {isHub() && <Cluster />}
        <Peers />
        <Bans />
      </div>
    </div>
  </Page>
);

function Identity() {
  const { address, wire, role, version } = info();
  const full = wire ? `${address}@${wire}` : address;
  return (
    <Card title="This node" tools={<CopyButton label="Copy address" text={full} look="quiet" />}>
      <Facts>
        <IdFact name="Address" id={address} />
        <Fact name="Listens on">{wire ?? "No port: it only dials out"}</Fact>
        <Fact name="Runs">
          Sluice {version}, as a {role}
        </Fact>
      </Facts>
    </Card>
  );
}

function JoinLink() {
  const { joinLink } = info();
  return joinLink ? (
    <Card title="Join link" tools={<CopyButton label="Copy link" text={joinLink} look="quiet" />}>
      <Facts>
        <IdFact name="Link" id={joinLink} />
        <Fact name="A new peer runs">
          <code>sluice init --join LINK --rpc-url URL</code>
        </Fact>
      </Facts>
      <details class="inset">
        <summary>QR code</summary>
        <QrCode text={joinLink} label="The join link as a QR code" />
      </details>
    </Card>
  ) : (
    <Card title="Join link">
      <p class="muted inset">
        The hub does not know its public address, so it has no link. Set that with{" "}
        <code>sluice settings addresses=HOST:PORT</code>.
      </p>
    </Card>
  );
}

const Chains = () => (
  <Card title="Chains">
    <Rows>
      {info().chains.map(({ chainId, headBlock, confirmedBlock, fresh, hasGas }) => (
        <Entry
          key={chainId}
          name={`Chain ${chainId}`}
          detail={`Block ${formatCount(headBlock)}, confirmed to ${formatCount(confirmedBlock)}`}
        >
          {!hasGas && <Badge tone="warning">No gas</Badge>}
          {fresh ? <Badge tone="good">In step</Badge> : <Badge tone="bad">Behind</Badge>}
        </Entry>
      ))}
    </Rows>
  </Card>
);

const Cluster = () => (
  <Card title="Cluster">
    <Loaded of={live("cluster_info")}>
      {({ members }) => <Rows>{members.map(memberRow)}</Rows>}
    </Loaded>
  </Card>
);

function memberRow({ address, status, lead, self, shards, channelsLoaded }: ClusterMember) {
  const details = [
    self && "This machine",
    shards !== undefined && counted(shards, "shard"),
    channelsLoaded !== undefined && `${counted(channelsLoaded, "channel")} loaded`,
  ];
  return (
    <Entry key={address} name={<code>{address}</code>} detail={details.filter(Boolean).join(" · ")}>
      {lead && <Badge tone="plain">Lead</Badge>}
      <Badge tone={status.toLowerCase() === "up" ? "good" : "warning"}>{status}</Badge>
    </Entry>
  );
}
