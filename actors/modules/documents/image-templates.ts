/** Templates of an image, such as a scanned form, with boxes of text on it. */
import { Effect } from "effect";
import { PrintImageTemplate } from "../../../contracts/documents/printing.ts";
import * as templates from "../../../contracts/documents/templates.ts";
import { Conflict, Invalid, NotFound, type Language } from "../../../contracts/kernel/index.ts";
import * as values from "../../../storage/documents/order-values.ts";
import { imageTemplates } from "../../../storage/documents/templates.ts";
import { valuesOfOrder, variableNames } from "../../../storage/documents/variables.ts";
import { findFile, readFileBytes } from "../../../storage/files/files.ts";
import { fileViewer } from "../../../storage/files/links.ts";
import { readOrder } from "../../../storage/sales/orders.ts";
import { answer, type Turn } from "../../runtime/handlers.ts";
import { resourceHandlers } from "../../runtime/resources.ts";
import { print } from "../../../storage/documents/printing.ts";
import { requireOrderIn } from "../../../storage/sales/markets.ts";

const [orderTrigger, paymentTrigger] = [1, 2];
/** The shorter side of A4, in CSS pixels. */
const shortSide = 794;

const triggers = Effect.map(variableNames, (names) => {
  const variables = names.filter((name) => name !== "lines" && name !== "payments");
  return [
    { id: orderTrigger, name: "order", variables },
    { id: paymentTrigger, name: "payment", variables: [...values.paymentVariables, ...variables] },
  ];
});

const findTrigger = (id: number) => Effect.map(triggers, (all) => all.find((one) => one.id === id));

const valuesOfRecord = Effect.fnUntraced(function* (
  { trigger, id }: { readonly trigger: number; readonly id: number },
  turn: Turn,
  language: Language,
) {
  const orderId = trigger === orderTrigger ? id : yield* values.orderIdOfPayment(id);
  yield* requireOrderIn(turn.principal, orderId ?? null);
  if (trigger === orderTrigger) return yield* valuesOfOrder(yield* readOrder(id), turn, language);
  const order = orderId === undefined ? undefined : yield* readOrder(orderId);
  const payment = order?.payments.find((one) => one.id === id);
  if (order === undefined || payment === undefined)
    return yield* NotFound(`There is no payment ${id}.`, "record_id");
  return {
    ...(yield* valuesOfOrder(order, turn, language)),
    ...values.paymentValues(payment, yield* values.occasionOf(turn, language)),
  };
});

/** A PDF holds a JPEG as it is, while any other picture would be unpacked. */
const asJpeg = async (bytes: Buffer) => {
  const { default: sharp } = await import("sharp");
  const flat = sharp(bytes).flatten({ background: "white" });
  return flat.jpeg({ quality: 90 }).toBuffer({ resolveWithObject: true });
};

const boxOf = (box: templates.Box, index: number, scale: number, width: number): string => {
  const x = box.x * scale;
  const [left, room] = box.is_rtl ? [0, x] : [x, width - x];
  const style = `position:absolute;left:${left}px;top:${box.y * scale}px;width:${room}px;font-size:${box.font_size}pt;line-height:1.2`;
  return `<div dir="${box.is_rtl ? "rtl" : "ltr"}" style="${style}">{{ texts[${index}] }}</div>`;
};

/** The handlers for that. */
export const imageTemplateHandlers = [
  ...resourceHandlers(imageTemplates, {
    check: Effect.fnUntraced(function* ({ pdf_trigger_id, image, boxes }) {
      if ((yield* findTrigger(pdf_trigger_id)) === undefined)
        yield* Invalid(`There is no trigger ${pdf_trigger_id}.`, "pdf_trigger_id");
      const file = yield* findFile(image);
      const [width, height] = [file?.width ?? Infinity, file?.height ?? Infinity];
      const outside = boxes.findIndex(({ x, y }) => x > width || y > height);
      if (outside !== -1) {
        const size = `${width} by ${height} pixels as it is stored`;
        yield* Invalid(`The box is outside the image, which has ${size}.`, `boxes.${outside}`);
      }
    }),
    show: Effect.fnUntraced(function* (row, { now }) {
      const file = yield* findFile(row.image);
      return { ...row, image_file: file === undefined ? null : (yield* fileViewer(now))(file) };
    }),
  }),

  answer(templates.ListTriggers, function* () {
    return { data: yield* triggers };
  }),

  answer(templates.GetTrigger, function* ({ id }) {
    return (yield* findTrigger(id)) ?? (yield* NotFound(`There is no trigger ${id}.`, "id"));
  }),

  answer(PrintImageTemplate, function* ({ id, record_id }, turn) {
    const { name, image, boxes, pdf_trigger_id, is_attachment } = yield* imageTemplates.get(id);
    const record = { trigger: pdf_trigger_id, id: record_id };
    const en = new Map(Object.entries(yield* valuesOfRecord(record, turn, "en")));
    const ar = new Map(Object.entries(yield* valuesOfRecord(record, turn, "ar")));
    const texts = boxes.map(({ variable, is_variable, is_rtl }) =>
      is_variable ? (is_rtl ? ar : en).get(variable) : variable,
    );

    const bytes = yield* readFileBytes(image);
    if (bytes === undefined) return yield* Conflict("The template's image was deleted.");
    const { data, info } = yield* Effect.promise(() => asJpeg(bytes));
    const scale = shortSide / Math.min(info.width, info.height);
    const [width, height] = [Math.round(info.width * scale), Math.round(info.height * scale)];
    const html = `<div style="position:relative;width:${width}px;height:${height}px">
      <img src="form" style="display:block;width:${width}px;height:${height}px">
      ${boxes.map((box, index) => boxOf(box, index, scale, width)).join("")}</div>`;
    const page = { html, css: null, viewport: { width, height }, images: [{ src: "form", data }] };
    const job = { ...page, values: { texts }, language: "en", title: name } as const;
    return yield* print(job, `form-${id}-${record_id}`, is_attachment);
  }),
];
