/** Templates of HTML: keeping, checking and printing them. */
import { Effect } from "effect";
import { PrintTemplate } from "../../../contracts/documents/printing.ts";
import * as templates from "../../../contracts/documents/templates.ts";
import { Invalid } from "../../../contracts/kernel/index.ts";
import { latestOrderId } from "../../../storage/documents/order-values.ts";
import { renderPdf } from "../../../storage/documents/pdf.ts";
import { htmlTemplates } from "../../../storage/documents/templates.ts";
import { blankValues, valuesOfOrder, variableNames } from "../../../storage/documents/variables.ts";
import { readOrder } from "../../../storage/sales/orders.ts";
import { requireLiquid } from "../../../storage/templates/syntax.ts";
import { answer } from "../../runtime/handlers.ts";
import { resourceHandlers } from "../../runtime/resources.ts";
import { print } from "../../../storage/documents/printing.ts";
import { requireOrderIn } from "../../../storage/sales/markets.ts";

/** The handlers for that. */
export const htmlTemplateHandlers = [
  ...resourceHandlers(htmlTemplates, {
    check: ({ html_content }) => requireLiquid(html_content, "html_content"),
  }),

  answer(templates.ListTemplateTypes, function* () {
    return { data: templates.TemplatableType.literals };
  }),

  answer(templates.ListVariables, function* () {
    return { data: yield* variableNames };
  }),

  answer(templates.ValidateTemplate, function* ({ html_content: html, css_styles: css }) {
    const values = yield* blankValues;
    return yield* renderPdf({ html, css, values, language: "en", title: "", isProof: true }).pipe(
      Effect.map(({ warnings }) => ({ valid: true, errors: [], warnings })),
      Effect.catch((refusal) =>
        refusal.code === "invalid"
          ? Effect.succeed({ valid: false, errors: [refusal.message], warnings: [] })
          : Effect.fail(refusal),
      ),
    );
  }),

  answer(PrintTemplate, function* ({ template_id, ...given }, turn) {
    const stored =
      template_id === null ? null : yield* htmlTemplates.get(template_id, { field: "template_id" });
    const html = given.html_content ?? stored?.html_content;
    if (html === undefined)
      return yield* Invalid("Give template_id or html_content.", "html_content");
    const css = given.css_styles ?? stored?.css_styles ?? null;
    const language = given.language ?? stored?.language ?? "en";
    const orderId = given.order_id ?? stored?.order_id ?? (yield* latestOrderId(turn.principal));
    yield* requireOrderIn(turn.principal, orderId);
    const values =
      orderId === null
        ? yield* blankValues
        : yield* valuesOfOrder(yield* readOrder(orderId), turn, language);
    const title = stored?.name ?? "Document";
    return yield* print({ html, css, values, language, title }, `document-${orderId ?? "blank"}`);
  }),
];
