// Drives the wallet page in a real browser, against a devnet that is up.
// Usage: node run.js PATH/TO/devnet.json BROWSER_PATH PATH/TO/sluice [SCREENSHOT_DIRECTORY]
import { inBrowser, step } from "./browser.js";
import * as joining from "./joining.js";
import * as leaving from "./leaving.js";
import * as paying from "./paying.js";
import * as sites from "./site-requests.js";
import { closeSite } from "./site.js";
import * as tabs from "./tabs.js";

await inBrowser(async () => {
  await Promise.all([
    step(joining.aNewcomerJoinsAndAddsFundsByKeyboard),
    step(joining.aWalletThatSignsDifferentlyEachTimeMustSaveItsKey),
    step(joining.thePageOpensWhileItsHostIsDown),
    step(tabs.theStoreTakesWritesFromOneTabAtATime),
  ]);
  await step(sites.shePaysACheckoutWhileTheWalletIsOpenInAnotherTab);
  await step(paying.sheIsPaid);
  await step(paying.sheTipsAndAReloadSaysSo);
  const left = await step(sites.sheBuysPricedPagesAndTheSecondOnAnAllowance);
  await step(sites.anotherSiteGetsNeitherThatAllowanceNorAFrameNorASecondRequest, left);
  await step(tabs.aTabThatHasLostItsTurnSignsNothing);
  await step(paying.aCancelledInvoiceIsNotPaidAndItsReasonIsQuoted);
  await step(leaving.sheTakesOutAPart);
  await step(leaving.sheClearsTheSitesDataRecoversAndTakesOutTheRest);
}).finally(closeSite);
console.log("The wallet works.");
