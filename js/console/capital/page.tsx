// Where the node's funds are, how hard they work, and how much of them a hub lends.
import { percentOf, sumOf } from "../../ui/amounts.ts";
import { CopyButton } from "../../ui/copy-button.tsx";
import { VolumePlots } from "../overview/volume.tsx";
import { assetChoice, Select } from "../parts/fields.tsx";
import { Card, Entry, Loaded, NoAssets, Page, Rows, Tile, Tiles } from "../parts/page.tsx";
import { Legend, ShareBar } from "../parts/share-bar.tsx";
import { Facts, Headline, IdFact } from "../parts/text.tsx";
import type { Asset, BookBalance } from "../store/api.ts";
import { live } from "../store/live.ts";
import { assets, exact, isHub, isSameAsset, ownAddress } from "../store/node.ts";
import { Lending } from "./lending.tsx";

const MONTH = { period: "day", count: 30 } as const;
const choice = assetChoice();

export function CapitalPage() {
  const tools = (
    <div class="inline">
      <Select choice={choice} />
    </div>
  );
  return (
    <Page title="Capital" tools={tools}>
      {assets().length > 0 ? <Capital asset={choice.value} /> : <NoAssets />}
    </Page>
  );
}

const Capital = ({ asset }: { asset: Asset }) => (
  <>
    <Loaded of={live("books_get")}>
      {({ balances }) =>
        balances.filter((row) => isSameAsset(row, asset)).map((row) => <Holdings row={row} />)
      }
    </Loaded>
    <Card title="The last 30 days">
      <VolumePlots asset={asset} span={MONTH} />
    </Card>
    <div class="pair">
      {isHub() && <Lending asset={asset} />}
      <Wallet />
    </div>
  </>
);

function Holdings({ row }: { row: BookBalance }) {
  const [wallet, idle, inTransit] = [row.wallet, row.idle, row.inTransit].map(BigInt);
  const working = BigInt(row.channels) - idle;
  const total = sumOf([wallet, row.channels, inTransit]);
  const share = (part: bigint) => `${percentOf(part, total)}% of all`;
  const label =
    `Working ${exact(working, row)}, idle ${exact(idle, row)}, ` +
    `in transit ${exact(inTransit, row)}, in the wallet ${exact(wallet, row)}`;
  return (
    <>
      <Tiles>
        <Tile name="All funds" detail={`With ${exact(inTransit, row)} in transit`}>
          <Headline units={total} of={row} />
        </Tile>
        <Tile name="Working in channels" detail={share(working)}>
          <Headline units={working} of={row} />
        </Tile>
        <Tile name="Idle in channels" detail={`${share(idle)}, unmoved for a day`}>
          <Headline units={idle} of={row} />
        </Tile>
        <Tile name="In the wallet" detail={share(wallet)}>
          <Headline units={wallet} of={row} />
        </Tile>
      </Tiles>
      <Card title="Where the funds are">
        <div class="inset thick">
          <ShareBar
            label={label}
            shares={[
              ["ours", working],
              ["locked", idle],
              ["second", inTransit],
              ["theirs", wallet],
            ]}
          />
        </div>
        <Legend
          names={{ ours: "Working", locked: "Idle", second: "In transit", theirs: "Wallet" }}
        />
      </Card>
    </>
  );
}

const Wallet = () => (
  <Card title="Wallet" tools={<CopyButton label="Copy address" text={ownAddress()} look="quiet" />}>
    <Facts>
      <IdFact name="Address" id={ownAddress()} />
    </Facts>
    <Loaded of={live("wallet_get")}>
      {({ chains }) => (
        <Rows>
          {chains.flatMap(({ chainId, balances }) =>
            balances.map(({ assetId, amount, credit }) => {
              const asset = { chainId, assetId };
              const owed = credit === "0" ? "" : `, and ${exact(credit, asset)} to claim`;
              return (
                <Entry
                  key={`${chainId} ${assetId}`}
                  name={exact(amount, asset)}
                  detail={`On chain ${chainId}${owed}`}
                />
              );
            }),
          )}
        </Rows>
      )}
    </Loaded>
  </Card>
);
