// Shows text that someone else wrote, so that it cannot reorder the text beside it.

/**
 * Isolation alone is not enough: U+2069 and a paragraph separator each end it, and an override
 * after them then reaches the rest of the line.
 */
export const cleanText = (text: string) =>
  text.replace(/\p{Bidi_Control}/gu, "").replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ");

export const UserText = ({ text }: { text: string }) => (
  <bdi class="user-text">{cleanText(text)}</bdi>
);
