// How much of its budget a hub has lent, and a change of that budget.
import { parseAmount, plainUnits } from "../../ui/amounts.ts";
import { Button } from "../parts/button.tsx";
import { confirm } from "../parts/confirm.tsx";
import { Dialog, Form } from "../parts/dialog.tsx";
import { AmountInput, Field } from "../parts/fields.tsx";
import { Card, Loaded } from "../parts/page.tsx";
import { ShareBar } from "../parts/share-bar.tsx";
import { Figure, Figures, Sum } from "../parts/text.tsx";
import type { Asset } from "../store/api.ts";
import { change } from "../store/client.ts";
import { live, readNow } from "../store/live.ts";
import { exact, info, nameOf } from "../store/node.ts";

export function Lending({ asset }: { asset: Asset }) {
  const settings = live("settings_get", nameOf(asset));
  const current = settings.data?.values.liquidityBudget;
  const chain = info().chains.find(({ chainId }) => chainId === asset.chainId);
  const lent = chain?.assets.find(({ assetId }) => assetId === asset.assetId)?.liquidityLent ?? "0";
  const edit = current !== undefined && (
    <Button needs="settings_set" onClick={() => editBudget(asset, current)}>
      Set the budget
    </Button>
  );
  return (
    <Card title="Lending" tools={edit}>
      <Loaded of={settings}>
        {({ values: { liquidityBudget: budget } }) => (
          <div class="stack inset thick">
            <Figures>
              <Figure name="Lent">
                <Sum units={lent} of={asset} />
              </Figure>
              <Figure name="Budget">
                <Sum units={budget} of={asset} />
              </Figure>
            </Figures>
            <ShareBar
              label={`Lent ${exact(lent, asset)} of ${exact(budget, asset)}`}
              shares={[["ours", BigInt(lent)]]}
              whole={BigInt(budget)}
            />
            <p class="muted small">
              {budget === "0"
                ? "With no budget, a payee can receive only what you have deposited by hand."
                : "The hub deposits up to its budget where payments need it, and takes it back later."}
            </p>
          </div>
        )}
      </Loaded>
    </Card>
  );
}

function editBudget(asset: Asset, current: string) {
  const budget = new Field("Budget", plainUnits(current, asset.decimals));
  const dialog = new Dialog();
  function submit() {
    const liquidityBudget = budget.parse((text) => parseAmount(text, asset).toString());
    return confirm(dialog, {
      title: "Confirm the budget",
      async review() {
        const { values } = await readNow("settings_get", nameOf(asset));
        return {
          figures: {
            Budget: exact(liquidityBudget, asset),
            "Until now": exact(values.liquidityBudget, asset),
          },
          notes: <p class="muted">The hub deposits this from its wallet without asking again.</p>,
          action: "Apply",
          async send() {
            await change("settings_set", { ...nameOf(asset), values: { liquidityBudget } });
            dialog.finish(`The budget is ${exact(liquidityBudget, asset)}`, "good");
          },
        };
      },
    });
  }
  dialog.push(() => (
    <Form dialog={dialog} title={`Lending of ${asset.symbol}`} action="Review" submit={submit}>
      <AmountInput field={budget} required hint="The most that the hub lends. 0 lends nothing." />
    </Form>
  ));
}
