// Reads an address as mail and chat programs hand it over, for a step that must show it in full.

const ADDRESS = /^[^\p{L}\p{N}]*(0x[0-9a-f]{40})[^\p{L}\p{N}]*$/iu;

export const findAddress = (text: string) => ADDRESS.exec(text.replace(/[\s\p{Cf}]/gu, ""))?.[1];

export const NO_ADDRESS = "An address is 0x and 40 hexadecimal digits.";

export function parseAddress(text: string): string {
  const address = findAddress(text);
  if (!address) {
    throw new Error(NO_ADDRESS);
  }
  return address;
}

export const isSameText = (a: string | number, b: string | number) =>
  String(a).toLowerCase() === String(b).toLowerCase();
