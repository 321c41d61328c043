// The node's peers, and those that it has banned.
import { formatCount, shorten } from "../../ui/format.ts";
import { UserText } from "../../ui/user-text.tsx";
import { Button } from "../parts/button.tsx";
import { Dialog, Form } from "../parts/dialog.tsx";
import { Card, Empty, Entry, Loaded, Rows } from "../parts/page.tsx";
import { isSameText } from "../parts/pasted.ts";
import { Aside, Badge, Facts, IdFact, ShortId } from "../parts/text.tsx";
import { change } from "../store/client.ts";
import { live } from "../store/live.ts";

const MOST_SHOWN = 50;

const banned = () => live("settings_get").data?.values.banned ?? [];

export const isBanned = (address: string) => banned().some((one) => isSameText(one, address));

const CutShort = () => (
  <p class="footnote muted small">
    The first {formatCount(MOST_SHOWN)} are shown. Search the channels to find another.
  </p>
);

export const Peers = () => (
  <Card title="Peers">
    <Loaded of={live("peer_list", { limit: MOST_SHOWN + 1 })}>
      {(peers) => (
        <>
          {peers.length === 0 && <Empty title="No peers yet">Open a channel to meet one.</Empty>}
          <Rows>
            {peers.slice(0, MOST_SHOWN).map(({ address, endpoint, connected, failure }) => (
              <Entry
                key={address}
                name={<ShortId id={address} />}
                detail={[
                  <UserText text={endpoint ?? "Dials in"} />,
                  <Aside text={failure && (failure.message || failure.reason)} />,
                ]}
              >
                <Badge tone={connected ? "good" : "plain"}>
                  {connected ? "Connected" : "Offline"}
                </Badge>
                <BanButton address={address} />
              </Entry>
            ))}
          </Rows>
          {peers.length > MOST_SHOWN && <CutShort />}
        </>
      )}
    </Loaded>
  </Card>
);

export const Bans = () =>
  banned().length > 0 ? (
    <Card title="Banned">
      <Rows>
        {banned()
          .slice(0, MOST_SHOWN)
          .map((address) => (
            <Entry
              key={address}
              name={<ShortId id={address} />}
              detail="It neither pays nor is paid"
            >
              <BanButton address={address} />
            </Entry>
          ))}
      </Rows>
      {banned().length > MOST_SHOWN && <CutShort />}
    </Card>
  ) : null;

export function BanButton({ address, dialog }: { address: string; dialog?: Dialog }) {
  const lifts = isBanned(address);
  const verb = lifts ? "Unban" : "Ban";
  return (
    <Button
      needs="peer_ban"
      look="quiet"
      label={`${verb} ${shorten(address)}`}
      onClick={() => ban(dialog ?? new Dialog(), address, lifts)}
    >
      {verb}
    </Button>
  );
}

function ban(dialog: Dialog, address: string, lifts: boolean) {
  const action = lifts ? "Lift the ban" : "Ban the peer";
  async function submit() {
    await change(lifts ? "peer_unban" : "peer_ban", { address });
    dialog.finish(`${shorten(address)} is ${lifts ? "no longer " : ""}banned`, "good");
  }
  dialog.push(() => (
    <Form dialog={dialog} title={action} action={action} submit={submit} dangerous={!lifts}>
      <Facts>
        <IdFact name="Peer" id={address} />
      </Facts>
      <p>
        {lifts
          ? "It can pay, be paid and open channels again."
          : "It can no longer pay, be paid or open channels. Both of you can still withdraw and close."}
      </p>
    </Form>
  ));
}
