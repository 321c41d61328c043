// One tab at a time runs the peer: the last that the user has opened, or asked to.
// This only takes turns in good order. It is the peer's store that lets no two tabs sign.

const LOCK = "wallet tab";
/** A phone suspends a tab that it does not show, and that tab answers nothing. */
const ANSWER_MS = 2_000;
const HANDOVER_MS = 20_000;

export interface Turn {
  begin(): void;
  /** There is no time to finish anything once `lost` has resolved. */
  end(lost: Promise<void>): Promise<void>;
}

/** Asks for the turn at once, and gives the function that asks for it again. */
export function takeTurns(turn: Turn): () => void {
  const tabs = new BroadcastChannel(LOCK);
  let queued: AbortController | undefined;
  let giveUp: (() => void) | undefined;
  let patience: ReturnType<typeof setTimeout> | undefined;
  let hasTurn = false;
  let onStolen = () => {};

  async function hold() {
    clearTimeout(patience);
    queued = undefined;
    hasTurn = true;
    const lost = new Promise<void>((resolve) => (onStolen = resolve));
    tabs.postMessage("taken");
    turn.begin();
    await Promise.race([lost, new Promise<void>((resolve) => (giveUp = resolve))]);
    await turn.end(lost);
    giveUp = undefined;
    hasTurn = false;
    // The other tab has said "taken" while this one was asleep.
    void lost.then(queue);
  }

  function queue() {
    if (!queued && !hasTurn) {
      const mine = (queued = new AbortController());
      navigator.locks
        .request(LOCK, { signal: mine.signal }, hold)
        .catch(() => mine.signal.aborted || onStolen());
    }
  }

  function leaveQueue() {
    clearTimeout(patience);
    queued?.abort();
    queued = undefined;
  }

  function stealAfter(millis: number) {
    clearTimeout(patience);
    patience = setTimeout(() => {
      leaveQueue();
      navigator.locks.request(LOCK, { steal: true }, hold).catch(() => onStolen());
    }, millis);
  }

  function ask() {
    if (!hasTurn) {
      tabs.postMessage("wanted");
      queue();
      stealAfter(ANSWER_MS);
    }
  }

  tabs.onmessage = ({ data }) => {
    if (data === "wanted" && giveUp) {
      tabs.postMessage("ending");
      giveUp();
    } else if (data === "wanted") {
      leaveQueue();
    } else if (data === "ending" && queued) {
      stealAfter(HANDOVER_MS);
    } else if (data === "taken") {
      // So that the turn comes back when that tab is closed.
      clearTimeout(patience);
      queue();
    }
  };
  ask();
  return ask;
}
