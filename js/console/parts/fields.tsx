// Labelled inputs. A field's value lives outside its view, so it survives Back and a change of page.
import { signal, type Signal } from "@preact/signals";
import { parseAmount, type Denomination } from "../../ui/amounts.ts";
import type { Asset } from "../store/api.ts";
import { explain } from "../store/client.ts";
import { assetLabel, assets } from "../store/node.ts";
import type { Parent } from "./text.tsx";

const TYPING_PAUSE_MS = 200;
let fieldsMade = 0;

export class Field {
  readonly id = `field-${++fieldsMade}`;
  readonly label: string;
  readonly typed: Signal<string>;
  /** The text once the user has stopped typing, for a filter. */
  readonly settled: Signal<string>;
  readonly isInvalid = signal(false);
  #timer?: ReturnType<typeof setTimeout>;

  constructor(label: string, initial = "") {
    this.label = label;
    this.typed = signal(initial);
    this.settled = signal(initial);
  }

  get text() {
    return this.typed.value.trim();
  }

  /** The value of a filter, which is left out of a call while it is empty. */
  get filter() {
    return this.settled.value || undefined;
  }

  set(text: string) {
    this.typed.value = text;
    this.isInvalid.value = false;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => (this.settled.value = text.trim()), TYPING_PAUSE_MS);
  }

  /** An invalid value throws, and gets the focus. */
  parse<Parsed>(parser: (text: string) => Parsed): Parsed {
    try {
      return parser(this.text);
    } catch (error) {
      this.isInvalid.value = true;
      document.getElementById(this.id)?.focus();
      throw new Error(`${this.label}: ${explain(error)}`, { cause: error });
    }
  }

  /** An amount above zero, in base units. */
  amount(asset: Denomination): string {
    return this.parse((text) => {
      const units = parseAmount(text, asset);
      if (units === 0n) {
        throw new Error("It must be more than zero.");
      }
      return units.toString();
    });
  }

  /** An amount that may be zero, or left out. */
  optionalAmount(asset: Denomination): string | undefined {
    return this.parse((text) => (text ? parseAmount(text, asset).toString() : undefined));
  }

  whole(most: number): number {
    return this.parse((text) => {
      if (!/^\d+$/.test(text) || Number(text) > most) {
        throw new Error(`Write a whole number from 0 to ${most}.`);
      }
      return Number(text);
    });
  }
}

/** One of several values, by its label. The first holds until the user picks another. */
export class Choice<Value> {
  readonly id = `field-${++fieldsMade}`;
  readonly label: string;
  readonly options: () => [label: string, value: Value][];
  readonly picked = signal("");

  constructor(label: string, options: [string, Value][] | (() => [string, Value][])) {
    this.label = label;
    this.options = typeof options === "function" ? options : () => options;
  }

  get option(): [string, Value] | undefined {
    const options = this.options();
    return options.find(([label]) => label === this.picked.value) ?? options[0];
  }

  /** Throws if there is nothing to choose from. */
  get value(): Value {
    if (!this.option) {
      throw new Error(`${this.label}: there is none to choose.`);
    }
    return this.option[1];
  }
}

export const assetOptions = (among: Asset[] = assets()) =>
  among.map((asset): [string, Asset] => [assetLabel(asset), asset]);

export const assetChoice = (among: () => Asset[] = assets) =>
  new Choice("Asset", () => assetOptions(among()));

/** A filter over the API's words, which are the keys. */
export const filterChoice = (label: string, words: Record<string, string>) =>
  new Choice<string | undefined>(label, [
    [`Any ${label.toLowerCase()}`, undefined],
    ...Object.entries(words).map(([word, name]): [string, string] => [name, word]),
  ]);

function Labelled(props: Parent & { of: { id: string; label: string }; hint?: string }) {
  return (
    <div class="field">
      <label for={props.of.id}>{props.of.label}</label>
      {props.children}
      {props.hint && (
        <p id={`${props.of.id}-hint`} class="muted small">
          {props.hint}
        </p>
      )}
    </div>
  );
}

interface InputProps {
  field: Field;
  hint?: string;
  required?: boolean;
  placeholder?: string;
  type?: "text" | "search" | "password" | "date";
  inputMode?: "decimal" | "numeric" | "url";
  /** Makes it a box of that many lines. */
  rows?: number;
}

export function Input({ field, hint, rows, type = "text", ...rest }: InputProps) {
  const shared = {
    ...rest,
    id: field.id,
    value: field.typed.value,
    autocomplete: "off",
    autocapitalize: "off" as const,
    spellcheck: false,
    "aria-invalid": field.isInvalid.value || undefined,
    "aria-describedby": hint && `${field.id}-hint`,
    onInput: (event: { currentTarget: { value: string } }) => field.set(event.currentTarget.value),
  };
  return (
    <Labelled of={field} hint={hint}>
      {rows ? <textarea {...shared} rows={rows} /> : <input {...shared} type={type as "text"} />}
    </Labelled>
  );
}

export const AmountInput = (props: InputProps) => <Input inputMode="decimal" {...props} />;

export function Select<Value>({ choice, hint }: { choice: Choice<Value>; hint?: string }) {
  return (
    <Labelled of={choice} hint={hint}>
      <select
        id={choice.id}
        value={choice.option?.[0]}
        aria-describedby={hint && `${choice.id}-hint`}
        onChange={(event) => (choice.picked.value = event.currentTarget.value)}
      >
        {choice.options().map(([label]) => (
          <option key={label} value={label}>
            {label}
          </option>
        ))}
      </select>
    </Labelled>
  );
}

export function Tick(props: Parent & { state: Signal<boolean>; required?: boolean }) {
  return (
    <label class="option">
      <input
        type="checkbox"
        checked={props.state.value}
        required={props.required}
        onChange={(event) => (props.state.value = event.currentTarget.checked)}
      />
      {props.children}
    </label>
  );
}

export const SideBySide = ({ children }: Parent) => <div class="side-by-side">{children}</div>;

/** A text that the user is to copy. */
export const Output = ({ label, text }: { label: string; text: string }) => (
  <textarea readOnly rows={3} aria-label={label} value={text} />
);
