// Forms and their fields.
import { type Signal, useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useId } from "preact/hooks";
import type { AssetInfo } from "sluice-peer";
import { parseAmount } from "../../ui/amounts.ts";
import { Callout, Waiting } from "./screen.tsx";
import { sentenceOf } from "./words.ts";

const READING_MS = 700;

interface FormProps {
  button: string;
  /** What it throws is shown. */
  onSubmit(): unknown;
  busyText?: string;
  look?: string;
  /** It moves funds, so a click that was meant for what was there before must not count. */
  guarded?: boolean;
  children?: ComponentChildren;
}

export function Form({ button, onSubmit, busyText, look = "primary", guarded, children }: FormProps) {
  const busy = useSignal(false);
  const fault = useSignal("");
  const isSeen = useSeen();
  const isOff = () => busy.value || (guarded === true && !isSeen.value);
  async function submit(event: Event) {
    event.preventDefault();
    if (!isOff()) {
      busy.value = true;
      fault.value = "";
      try {
        await onSubmit();
      } catch (error) {
        fault.value = sentenceOf(error);
      }
      busy.value = false;
    }
  }
  return (
    <form onSubmit={submit} onInput={() => (fault.value = "")}>
      {children}
      {fault.value && <Callout tone="bad">{fault.value}</Callout>}
      {busy.value && busyText && <Waiting>{busyText}</Waiting>}
      <button class={look} aria-disabled={isOff()}>
        {button}
      </button>
    </form>
  );
}

/** True once this window has been in front for a moment. */
function useSeen(): Signal<boolean> {
  const isSeen = useSignal(false);
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout>;
    const restart = () => {
      clearTimeout(timer);
      isSeen.value = false;
      timer = setTimeout(() => (isSeen.value = !document.hidden), READING_MS);
    };
    const hide = () => {
      clearTimeout(timer);
      isSeen.value = false;
    };
    const listening = new AbortController();
    addEventListener("focus", restart, listening);
    addEventListener("blur", hide, listening);
    document.addEventListener("visibilitychange", restart, listening);
    restart();
    return () => {
      clearTimeout(timer);
      listening.abort();
    };
  }, [isSeen]);
  return isSeen;
}

interface FieldProps {
  label: string;
  value: Signal<string>;
  hint?: ComponentChildren;
  kind?: "amount" | "code" | "long";
}

export function Field({ label, value, hint, kind }: FieldProps) {
  const id = useId();
  const shared = {
    id,
    value: value.value,
    autocomplete: "off",
    "aria-describedby": hint ? `${id}-hint` : undefined,
    ...(kind && { spellcheck: false, autocapitalize: "none" as const }),
    onInput: (event: Event) => (value.value = (event.target as HTMLInputElement).value),
  };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {kind === "long" ? (
        <textarea rows={4} {...shared} />
      ) : (
        <input class={kind} inputMode={kind === "amount" ? "decimal" : undefined} {...shared} />
      )}
      {hint && (
        <p id={`${id}-hint`} class="muted small">
          {hint}
        </p>
      )}
    </div>
  );
}

export const Check = ({ value, children }: { value: Signal<boolean>; children: ComponentChildren }) => (
  <label class="option">
    <input
      type="checkbox"
      checked={value.value}
      onChange={(event) => (value.value = event.currentTarget.checked)}
    />
    <span>{children}</span>
  </label>
);

interface ChoiceProps<T> {
  label: string;
  all: readonly T[];
  chosen: T;
  nameOf(one: T): string;
  onChoose(one: T): void;
}

/** Nothing, if there is no choice. */
export function Choice<T>({ label, all, chosen, nameOf, onChoose }: ChoiceProps<T>) {
  const id = useId();
  return all.length < 2 ? null : (
    <div class="field">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={all.indexOf(chosen)}
        onChange={(event) => onChoose(all[Number(event.currentTarget.value)])}
      >
        {all.map((one, at) => (
          <option key={at} value={at}>
            {nameOf(one)}
          </option>
        ))}
      </select>
    </div>
  );
}

export const AssetChoice = ({ all, value }: { all: readonly AssetInfo[]; value: Signal<AssetInfo> }) => (
  <Choice
    label="Currency"
    all={all}
    chosen={value.value}
    nameOf={({ symbol }) => symbol}
    onChoose={(asset) => (value.value = asset)}
  />
);

/** Many phones offer only a comma. One that could also part thousands is refused. */
export function unitsOf(text: string, asset: AssetInfo): bigint {
  const typed = text.trim();
  const mayPartThousands = /^[1-9]\d{0,2},\d{3}\b/.test(typed);
  const units = parseAmount(mayPartThousands ? typed : typed.replace(",", "."), asset);
  if (units === 0n) {
    throw new Error("The amount must be above zero");
  }
  return units;
}
