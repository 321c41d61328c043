// A modal dialog that leads through steps: a form, a confirmation, and an outcome.
import { signal, useSignal } from "@preact/signals";
import type { ComponentChildren, FunctionComponent } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { explain } from "../store/client.ts";
import { refreshAll } from "../store/live.ts";
import { Button } from "./button.tsx";
import { notify, OfflineBanner } from "./notices.tsx";
import { Message, type Parent, type Tone } from "./text.tsx";

export type News = [text: string, tone: Tone];

const shown = signal<Dialog | undefined>(undefined);

/** Each step is a component, so it follows the store like any view. Only the last is drawn. */
export class Dialog {
  readonly steps = signal<FunctionComponent[]>([]);

  /** Opens with its first step. */
  push(step: FunctionComponent) {
    const isFirst = this.steps.value.length === 0;
    this.steps.value = [...this.steps.value, step];
    if (isFirst) {
      this.open();
    }
  }

  open() {
    shown.value = this;
  }

  get isOpen() {
    return shown.peek() === this;
  }

  /** Goes back a step, or closes at the first. */
  back() {
    if (this.steps.value.length > 1) {
      this.steps.value = this.steps.value.slice(0, -1);
    } else {
      this.close();
    }
  }

  close() {
    if (this.isOpen) {
      shown.value = undefined;
    }
  }

  /** Shows this step after a change, with no way back. If the dialog is closed, it gives the news. */
  replace(step: FunctionComponent, [news, tone]: News) {
    this.steps.value = [step];
    refreshAll();
    if (!this.isOpen) {
      notify(news, tone);
    }
  }

  finish(title: string, tone: Tone, content?: ComponentChildren) {
    const outcome = () => (
      <Step title={title} tone={tone}>
        {content}
        <Done dialog={this} />
      </Step>
    );
    this.replace(outcome, [title, tone]);
  }
}

export function DialogHost() {
  const element = useRef<HTMLDialogElement>(null);
  const dialog = shown.value;
  const Current = dialog?.steps.value.at(-1);
  useLayoutEffect(() => {
    const box = element.current!;
    if (!Current) {
      box.close();
      return;
    }
    if (!box.open) {
      box.showModal();
    }
    // Never a button or a tick box, which a key that is still held would press.
    const field = box.querySelector<HTMLElement>("[type=radio]:enabled, .field > :enabled");
    (field ?? box.querySelector("h2"))?.focus();
  }, [Current]);
  return (
    <dialog
      ref={element}
      aria-labelledby="dialog-title"
      onClose={(event) => event.currentTarget.open || dialog?.close()}
      onClickCapture={ignoreRepeat}
      onKeyDownCapture={ignoreHeldEnter}
    >
      {Current && <OfflineBanner />}
      {Current && <Current />}
    </dialog>
  );
}

/** A double click must not confirm the step that its first click brought up. */
function ignoreRepeat(event: MouseEvent) {
  if (event.detail > 1 && event.target instanceof HTMLButtonElement) {
    event.preventDefault();
    event.stopPropagation();
  }
}

/** It would confirm again, at figures that its first stroke was stopped for. */
function ignoreHeldEnter(event: KeyboardEvent) {
  if (event.repeat && event.key === "Enter") {
    event.preventDefault();
  }
}

/** With a tone it is an outcome. */
export const Step = ({ title, tone, children }: Parent & { title: string; tone?: Tone }) => (
  <div class="step">
    <h2 id="dialog-title" tabIndex={-1} class={tone && `outcome ${tone}`}>
      {title}
    </h2>
    {children}
    <Button look="quiet dismiss" label="Dismiss" onClick={() => shown.value?.close()}>
      ×
    </Button>
  </div>
);

export const Done = ({ dialog }: { dialog: Dialog }) => (
  <footer>
    <Button look="primary" onClick={() => dialog.close()}>
      Done
    </Button>
  </footer>
);

interface FormProps extends Parent {
  dialog: Dialog;
  title: string;
  /** The label of the button that submits it. */
  action: string;
  /** An error that it throws is shown in the step. */
  submit: () => unknown;
  waiting?: string;
  dangerous?: boolean;
}

export function Form({ dialog, title, action, submit, waiting, dangerous, children }: FormProps) {
  const isBusy = useSignal(false);
  const problem = useSignal("");
  async function run(event: Event) {
    event.preventDefault();
    if (isBusy.value) {
      return;
    }
    isBusy.value = true;
    problem.value = "";
    try {
      await submit();
    } catch (error) {
      problem.value = explain(error);
      if (!dialog.isOpen) {
        notify(`${title}: ${explain(error)}`, "bad");
      }
    }
    isBusy.value = false;
  }
  return (
    <Step title={title}>
      <form onSubmit={run}>
        {children}
        <div role="alert">{problem.value && <Message tone="bad" text={problem.value} />}</div>
        <div role="status">
          {isBusy.value && <p class="loading">{waiting ?? "Waiting for the node…"}</p>}
        </div>
        <footer>
          <Button off={isBusy.value} onClick={() => dialog.back()}>
            {dialog.steps.value.length > 1 ? "Back" : "Cancel"}
          </Button>
          <button class={dangerous ? "danger" : "primary"} aria-disabled={isBusy.value}>
            {action}
          </button>
        </footer>
      </form>
    </Step>
  );
}
