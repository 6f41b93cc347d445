/** The numbers of companies. Unlike a person's mobile, one may be a short hotline or have an extension. */
import { text, tidied } from "../kernel/index.ts";

/** A number with Latin digits and no invisible marks. One with its country has only `+` and digits. */
export const tidyPhone = (written: string): string => {
  const plain = written
    .replaceAll(/\p{Cf}/gu, "")
    // Both sets of Arabic digits begin at a multiple of 16.
    .replaceAll(/[٠-٩۰-۹]/gu, (digit) => String(digit.charCodeAt(0) % 16))
    .trim();
  const bare = plain.replace("(0)", "").replaceAll(/[\s().-]/gu, "");
  return /^(?:\+|00)[1-9]\d{6,14}$/u.test(bare) ? bare.replace(/^00/u, "+") : plain;
};

/** The number of a company, a branch or a contact there. */
export const CompanyPhone = tidied(text(40), tidyPhone);
