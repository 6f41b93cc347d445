/** Keeping, attaching and trying the notification templates of steps. */
import { Effect } from "effect";
import { Invalid } from "../../../contracts/kernel/index.ts";
import { recipientOf } from "../../../contracts/notifications/letters.ts";
import * as calls from "../../../contracts/order-steps/letters.ts";
import { latestOrderId } from "../../../storage/documents/order-values.ts";
import { variableNames } from "../../../storage/documents/variables.ts";
import { definitions, definitionsFor } from "../../../storage/order-steps/definitions.ts";
import * as stored from "../../../storage/order-steps/letters.ts";
import { runsOf } from "../../../storage/order-steps/runs.ts";
import { readOrder } from "../../../storage/sales/orders.ts";
import { fillLiquid, requireLiquid } from "../../../storage/templates/syntax.ts";
import { answer, handle, send } from "../../runtime/handlers.ts";
import { resourceHandlers } from "../../runtime/resources.ts";
import { currentOf } from "./lifecycle.ts";
import { bodyOf, letterValues, sending, stepValues } from "./wording.ts";

/** The step that is named, or else the order's current one, or else the first that is laid down. */
const stepToTry = Effect.fnUntraced(function* (orderId: number | null, stepId: number | null) {
  const runs = orderId === null ? [] : yield* runsOf(orderId);
  const run =
    stepId === null
      ? (currentOf(runs) ?? runs.at(-1))
      : runs.find(({ step_id }) => step_id === stepId);
  if (run !== undefined) return run;
  const [definition] =
    stepId === null
      ? yield* definitionsFor(true)
      : [yield* definitions.get(stepId, { field: "step_id" })];
  return definition && ({ definition, status: "waiting" } as const);
});

/** The handlers for that. */
export const letterHandlers = [
  ...resourceHandlers(stored.letters, {
    check: ({ subject, html_content, css_styles }) =>
      Effect.all([
        requireLiquid(subject, "subject"),
        requireLiquid(html_content, "html_content"),
        requireLiquid(css_styles ?? "", "css_styles"),
      ]),
  }),

  answer(calls.ListHolderTypes, function* () {
    return { data: calls.HolderType.literals };
  }),

  answer(calls.ListLetterVariables, function* () {
    const ofStep = Object.keys(stepValues({ run: undefined, comments: [] }, "en"));
    return { data: [...ofStep, ...(yield* variableNames)] };
  }),

  handle(calls.AttachLetter, function* (attachment) {
    yield* stored.requireHolder(attachment);
    yield* stored.letters.get(attachment.template_id, { field: "template_id" });
    yield* stored.attach(attachment);
    return { data: yield* stored.attachedTo(attachment) };
  }),

  handle(calls.DetachLetter, function* (attachment) {
    yield* stored.requireHolder(attachment);
    yield* stored.detach(attachment);
    return { data: yield* stored.attachedTo(attachment) };
  }),

  answer(calls.ListAttached, function* (holder) {
    yield* stored.requireHolder(holder);
    return { data: yield* stored.attachedTo(holder) };
  }),

  handle(
    calls.PreviewLetter,
    function* ({ template_id, order_id, step_id, send_email, test_email: email }, turn) {
      if (send_email && email === null)
        return yield* Invalid("Give the test_email to send it to.", "test_email");
      const letter = yield* stored.letters.get(template_id, { field: "template_id" });
      const orderId = order_id ?? (yield* latestOrderId(turn.principal));
      const order = orderId === null ? null : yield* readOrder(orderId);
      const run = yield* stepToTry(orderId, step_id);
      const data = yield* letterValues({ order, run, comments: [], language: letter.locale }, turn);
      const to = { ...recipientOf(null), email };
      if (send_email) yield* send(sending(letter, to, { data, channels: ["email"] }));
      return {
        subject: yield* fillLiquid(letter.subject, data, { field: "subject", isHtml: false }),
        html: yield* fillLiquid(bodyOf(letter), data, { field: "html_content", isHtml: true }),
        email_sent: send_email,
      };
    },
  ),
];
