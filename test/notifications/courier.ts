/** A module that posts deliveries as they are given, so that drivers are tested apart from templates. */
import { Schema } from "effect";
import { post } from "../../actors/modules/notifications/posting.ts";
import { handle } from "../../actors/runtime/handlers.ts";
import { command } from "../../contracts/kernel/index.ts";
import { Content, OutsideChannel } from "../../contracts/notifications/deliveries.ts";
import { route } from "../../gateway/route.ts";
import { startSystem } from "../support/system.ts";
import { allowingLocalhost, email, mobile, newOffice } from "./office.ts";

const Post = command("courier.post", {
  actor: "courier",
  access: "courier.post",
  summary: "Post some deliveries.",
  input: Schema.Struct({
    items: Schema.Array(
      Schema.Struct({
        type: Schema.String,
        channel: OutsideChannel,
        account_id: Schema.NullOr(Schema.String),
        content: Content,
        urgent: Schema.Boolean,
        expires_at: Schema.NullOr(Schema.String),
      }),
    ),
  }),
  output: Schema.Struct({ ids: Schema.Array(Schema.String) }),
  key: (_, messageId) => messageId,
});

const courier = {
  name: "courier",
  routes: [route("POST /v1/courier", Post)],
  handlers: [
    handle(Post, function* ({ items }, turn) {
      return { ids: yield* post(items, turn) };
    }),
  ],
};

export const arabic = "سيارتك جاهزة للاستلام";

/** A bulk message, with `content` in place of the usual. */
export const item = (channel: string, content: object = {}, more: object = {}) => ({
  type: "general",
  channel,
  account_id: null,
  urgent: false,
  expires_at: null,
  content: {
    to: channel === "email" ? email : mobile,
    subject: "Hello",
    text: "Your car is ready",
    html: null,
    ...content,
  },
  ...more,
});

/** Starts a system with the module. `open` makes a tenant with some settings. */
export const startCourier = async () => {
  const system = await startSystem({ product: "brains", ...allowingLocalhost, modules: [courier] });
  const open = async (settings: Record<string, object> = {}) => {
    const office = await newOffice(system, settings);
    const postAll = async (items: Array<object>): Promise<Array<string>> =>
      (await office.operator.ok("/v1/courier", { items })).ids;
    const postOne = async (one: object) => String((await postAll([one]))[0]);
    /** Posts one message, and waits until its delivery looks like this. */
    const deliver = async (one: object, like: object = { status: "sent" }) =>
      office.once(await postOne(one), like);
    return { ...office, postAll, postOne, deliver };
  };
  return { system, open };
};
