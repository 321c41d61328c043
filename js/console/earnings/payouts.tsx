// Shows when one asset's earnings are paid out, and to whom.
import { Button } from "../parts/button.tsx";
import { assetChoice, Select } from "../parts/fields.tsx";
import { Card, Loaded, NoAssets } from "../parts/page.tsx";
import { Callout, Fact, Facts } from "../parts/text.tsx";
import type { Asset, Settings } from "../store/api.ts";
import { live } from "../store/live.ts";
import { assets, nameOf } from "../store/node.ts";
import { editPayouts } from "./edit-payouts.tsx";
import { describePayouts, LABELS, NAMES } from "./payout-words.ts";

const TITLE = "Automatic payouts";
const SOURCES: Record<string, string> = {
  default: "default",
  node: "set for the node",
  chain: "set for the chain",
};

const choice = assetChoice();

export function Payouts() {
  if (assets().length === 0) {
    return (
      <Card title={TITLE}>
        <NoAssets />
      </Card>
    );
  }
  const asset = choice.value;
  const settings = live("settings_get", nameOf(asset));
  const { data } = settings;
  const tools = (
    <>
      <Select choice={choice} />
      {data && (
        <Button
          needs="settings_set"
          label="Edit payouts"
          onClick={() => editPayouts(asset, data.values)}
        >
          Edit
        </Button>
      )}
    </>
  );
  return (
    <Card title={TITLE} tools={tools}>
      <Loaded of={settings}>{(found) => <Summary asset={asset} settings={found} />}</Loaded>
    </Card>
  );
}

function Summary({ asset, settings: { values, sources } }: { asset: Asset; settings: Settings }) {
  const words = describePayouts(values, asset);
  const isIdle = values.payoutThreshold === "0" && values.payoutExhaustedPercent === 0;
  return (
    <div class="stack inset">
      <Facts>
        {NAMES.map((name) => (
          <Fact key={name} name={LABELS[name]}>
            {words[name]}
            {SOURCES[sources[name]] && <span class="muted small"> · {SOURCES[sources[name]]}</span>}
          </Fact>
        ))}
      </Facts>
      {values.beneficiary !== "" && isIdle && (
        <Callout tone="warning">
          With no threshold and no level of exhaustion, nothing starts a payout.
        </Callout>
      )}
    </div>
  );
}
