import { documentSettings } from "../../../contracts/documents/settings.ts";
import { withinMarkets } from "../../runtime/markets.ts";
import type { Behaviour } from "../../runtime/registry.ts";
import { builtInHandlers } from "./built-in.ts";
import { htmlTemplateHandlers } from "./html-templates.ts";
import { imageTemplateHandlers } from "./image-templates.ts";

/** PDFs, and their templates. */
export const documents: Behaviour = {
  name: "documents",
  dependsOn: ["catalogue", "sales"],
  settings: [documentSettings],
  handlers: withinMarkets([...builtInHandlers, ...htmlTemplateHandlers, ...imageTemplateHandlers]),
};
