import { describe, expect, test } from "vitest";
import { handle } from "../../actors/runtime/handlers.ts";
import { command, Empty } from "../../contracts/kernel/index.ts";
import { route } from "../../gateway/route.ts";
import { startSystem } from "../support/system.ts";
import {
  approval,
  approved,
  closing,
  company,
  financialCheck,
  finding,
  onward,
  refusal,
  ruling,
} from "./company.ts";

const Jam = command("press.sheet.jam", {
  actor: "press",
  access: "authenticated",
  summary: "Fail.",
  input: Empty,
  output: Empty,
  key: () => "press",
});
const jam = function* () {
  throw new Error("The paper is stuck.");
};
const press = {
  name: "press",
  handlers: [handle(Jam, jam, { attempts: 1, firstDelayMs: 0 })],
  routes: [route("POST /v1/jams", Jam)],
};

const system = await startSystem({ product: "brains", modules: [press] });
const desk = { offer_id: "desk" };
const reason = "The vendor has answered.";

describe("rules", () => {
  test.each([
    ["performance_instability", { origin_brain: "ads" }, "upward", "head_office"],
    ["emerging_demand", { origin_brain: "research" }, "lateral", "affiliate"],
    ["odd_claims", { source: "compliance_violation" }, "downward", "sit"],
  ])("%s from %j goes %s to %s", async (type, fields, direction, destination_brain) => {
    const co = await company(system);
    const signal = await co.signal(type, { ...fields, ...desk });
    expect(signal.direction).toBe(direction);
    expect(await co.read(signal.request_id)).toMatchObject({
      ...desk,
      destination_brain,
      status: "routed",
      purpose: signal.summary,
      signal_id: signal.signal_id,
    });
  });

  test("an operator sets and removes rules, but none for a signal that binds", async () => {
    const co = await company(system);
    const rule = { destination_brain: "research", request_type: "research", priority: "urgent" };
    const put = (type, fields = {}) =>
      co.operator.put(`/v1/signal-rules/${type}`, { ...rule, ...fields });
    expect(await put("block_launch")).toMatchObject(refusal(422, { field: "signal_type" }));
    expect(await put("rumour", { destination_brain: "nobody" })).toMatchObject(refusal(422));
    expect((await put("rumour")).status).toBe(200);
    expect((await co.operator.ok("/v1/signal-rules?limit=1")).data).toMatchObject([rule]);
    expect(await co.read((await co.signal("rumour")).request_id)).toMatchObject(rule);

    expect((await co.operator.delete("/v1/signal-rules/rumour")).status).toBe(200);
    expect((await co.signal("rumour", desk)).request_id).toBeNull();
  });

  test("a storm makes one request, and another only when that one is closed", async () => {
    const co = await company(system);
    const other = await system.join();
    const storm = {
      signal_type: "campaign_deterioration",
      origin_brain: "sit",
      summary: "Clicks fell.",
      ...desk,
    };
    const signals = await Promise.all(
      Array.from({ length: 40 }, () => co.operator.ok("/v1/signals", storm)),
    ).finally(() => other.stop());
    const { data } = await co.operator.ok("/v1/requests");
    expect(data).toHaveLength(1);
    const [{ request_id }] = data;
    expect(new Set(signals.map((signal) => signal.request_id))).toEqual(new Set([request_id]));
    expect(new Set(signals.map(({ occurrence }) => occurrence)).size).toBe(40);

    await co.work("ads");
    await co.act("sit", request_id, "close", closing);
    const next = await co.operator.ok("/v1/signals", storm);
    expect(await co.read(next.request_id)).toMatchObject({ status: "routed" });
  });

  test("signals about another subject or amount are no storm", async () => {
    const co = await company(system);
    const variants = [{}, desk, { topic: "refunds" }, { amount: 100 }, { amount: 5_000_000 }];
    for (const fields of variants) await co.signal("financial_threshold", fields);
    const { data } = await co.operator.ok("/v1/requests");
    expect(data.map(({ status }) => status)).toEqual([
      "escalated",
      "responded",
      "routed",
      "routed",
      "routed",
    ]);
  });

  test("parked messages of one kind raise one request to SIT, whose key sees only the connector's part of the cause", async () => {
    const co = await company(system);
    for (let count = 0; count < 2; count++)
      expect((await co.operator.post("/v1/jams")).status).toBe(500);
    await co.settled();

    const { data } = await co.operator.ok("/v1/requests");
    expect(data).toMatchObject([
      {
        destination_brain: "sit",
        status: "routed",
        purpose: expect.stringContaining("The paper is stuck."),
      },
    ]);
    expect((await co.operator.ok("/v1/signals?signal_type=message_parked")).data).toHaveLength(2);

    const modules = async (who) => {
      const { entries } = await (await co.as(who)).ok(`/v1/requests/${data[0].request_id}/lineage`);
      return new Set(entries.map(({ name }) => name.split(".")[0]));
    };
    expect(await modules("operator")).toEqual(new Set(["runtime", "connector"]));
    expect(await modules("sit")).toEqual(new Set(["connector"]));
  });
});

describe("holds", () => {
  test("only a governing Brain binds, in its own name, and it names what it binds", async () => {
    const co = await company(system);
    const [ads, sit] = [await co.as("ads"), await co.as("sit")];
    const freeze = { signal_type: "freeze_progression", summary: "Stop.", origin_brain: "sit" };
    expect(await ads.post("/v1/signals", { ...freeze, ...desk })).toMatchObject(refusal(403));
    expect(
      await ads.post("/v1/signals", { ...freeze, ...desk, origin_brain: "ads" }),
    ).toMatchObject(refusal(403));
    expect(await sit.post("/v1/signals", freeze)).toMatchObject(
      refusal(422, { field: "offer_id" }),
    );
    expect((await sit.post("/v1/signals", { ...freeze, ...desk })).status).toBe(201);
  });

  test.each([
    ["freeze_progression", desk],
    ["block_launch", { experiment_id: "price" }],
  ])("%s stops old and new requests about %j until its Brain lifts it", async (type, subject) => {
    const co = await company(system);
    const [old, unrelated] = [await co.start(subject), await co.start({ offer_id: "lamp" })];
    const { signal_id } = await co.signal(type, { ...subject, origin_brain: "sit" });
    expect((await co.signal(type, { ...subject, origin_brain: "sit" })).signal_id).toBe(signal_id);
    const child = await co.start({ parent_request_id: old });
    for (const id of [old, child])
      expect((await co.read(id)).blockers).toMatchObject([{ blocker_id: signal_id, brain: "sit" }]);
    expect((await co.claim("research")).parent_request_id).toBe(unrelated);
    expect(await co.claim("research")).toBe("");

    const lift = async (who) =>
      (await co.as(who)).post(`/v1/signals/${signal_id}/lift`, { reason });
    expect(await co.act("head_office", old, "unblock", { reason })).toMatchObject(refusal(409));
    expect(await lift("finance")).toMatchObject(refusal(403));
    expect((await lift("sit")).body).toMatchObject({ holding: false, lift_reason: reason });
    expect(await lift("sit")).toMatchObject(refusal(409));
    for (const id of [old, child]) await co.reaches(id, "routed");
  });

  test("a freeze keeps a result that is under way, and nobody approves it or routes it onward", async () => {
    const co = await company(system);
    const id = await co.start(desk);
    const { task_id, lease_id } = await co.claim("research");
    const { signal_id } = await co.signal("freeze_progression", desk);
    await co.operator.ok(`/v1/tasks/${task_id}/result`, { lease_id, ...finding, ...approval });

    expect(await co.act("operator", id, "close", approved)).toMatchObject(
      refusal(409, { code: "held" }),
    );
    expect(await co.act("operator", id, "route-onward", onward)).toMatchObject(
      refusal(409, { code: "held" }),
    );
    await co.signal("enforce_escalation", desk);
    expect(
      await co.act("operator", id, "decide", {
        ...ruling("close"),
        outcome_type: approved.outcome_type,
      }),
    ).toMatchObject(refusal(409, { code: "held" }));
    expect((await co.act("operator", id, "decide", ruling("continue"))).body.status).toBe(
      "blocked",
    );

    await co.operator.ok(`/v1/signals/${signal_id}/lift`, { reason });
    await co.reaches(id, "responded");
  });

  test("governing Brains may look into what is frozen, but are no cover for other Brains' work", async () => {
    const co = await company(system);
    await co.signal("freeze_progression", desk);
    const check = { ...financialCheck, ...desk };
    expect((await co.open(check)).status).toBe("routed");
    expect(
      (await co.open({ ...check, primary_brain: "finance", supporting_brains: ["ads"] })).status,
    ).toBe("blocked");
    expect((await co.open({ ...check, primary_brain: "ads" })).status).toBe("blocked");
  });

  test("a freeze reaches every request, also those that are being opened, and so does its lifting", async () => {
    const co = await company(system);
    const openMany = (length) => Promise.all(Array.from({ length }, () => co.start(desk)));
    for (let round = 0; round < 4; round++) await openMany(50);
    const [, { signal_id }] = await Promise.all([
      openMany(15),
      co.signal("freeze_progression", desk),
      openMany(15),
    ]);
    await co.settled();
    expect((await co.operator.ok("/v1/overview")).states.blocked).toBe(230);

    await co.operator.ok(`/v1/signals/${signal_id}/lift`, { reason });
    await co.settled();
    expect((await co.operator.ok("/v1/overview")).states.routed).toBe(230);
  });

  test("require_evidence lets work go on, and holds approval until evidence that is newer than itself", async () => {
    const co = await company(system);
    const known = { evidence_links: ["https://example.com/old"] };
    const id = await co.start({ ...desk, ...known });
    await co.after(1);
    await co.signal("require_evidence", desk);
    expect((await co.work("research", approval)).status).toBe("blocked");
    expect((await co.act("affiliate", id, "evidence", known)).body.status).toBe("blocked");
    expect(await co.act("affiliate", id, "close", approved)).toMatchObject(
      refusal(409, { code: "held" }),
    );

    await co.act("affiliate", id, "evidence", { evidence_links: ["https://example.com/new"] });
    expect((await co.act("affiliate", id, "close", approved)).status).toBe(200);
  });

  test("require_financial_signoff holds approval until Finance has approved as much as is asked", async () => {
    const co = await company(system);
    const financeApproves = async (amount) => {
      await co.start({ ...financialCheck, ...desk, amount });
      await co.settled();
    };
    await co.signal("require_financial_signoff", desk);
    await financeApproves(1);
    const id = await co.start({ ...desk, amount: 900_000 });
    expect((await co.work("research", approval)).status).toBe("blocked");
    expect(await co.act("affiliate", id, "close", approved)).toMatchObject(
      refusal(409, { code: "held" }),
    );

    await financeApproves(900_000);
    await financeApproves(2);
    expect((await co.read(id)).status).toBe("responded");

    await co.signal("require_financial_signoff", desk);
    expect((await co.read(id)).status).toBe("blocked");
  });

  test("a signoff that names an amount is not met by less", async () => {
    const co = await company(system);
    await co.signal("require_financial_signoff", { ...desk, amount: 500 });
    const id = await co.start(desk);
    await co.work("research", approval);
    for (const [amount, status] of [
      [499, "blocked"],
      [500, "responded"],
    ]) {
      await co.start({ ...financialCheck, ...desk, amount });
      await co.settled();
      expect((await co.read(id)).status).toBe(status);
    }
  });
});

describe("orders", () => {
  test("request_re_review puts a request under its Brain's review, and the work is done again", async () => {
    const co = await company(system);
    const id = await co.start(desk);
    await co.work("research", { result_kind: "rejected_progression" });
    await co.signal("request_re_review", { ...desk, origin_brain: "sit" });
    expect(await co.read(id)).toMatchObject({ status: "under_review", review_owner: "sit" });

    await co.act("sit", id, "review", ruling("accept"));
    expect((await co.work("research", approval)).results).toHaveLength(2);
    expect((await co.act("affiliate", id, "close", approved)).status).toBe(200);
  });

  test("request_re_review on another Brain's review hands it to HeadOffice", async () => {
    const co = await company(system);
    await co.configure("research", { review_types: ["research"], review_owner: "research" });
    const request_id = await co.start();
    await co.signal("request_re_review", { request_id, origin_brain: "sit" });
    expect(await co.act("research", request_id, "review", ruling("accept"))).toMatchObject(
      refusal(403),
    );
    expect((await co.read(request_id)).current_owner).toBe("head_office");
  });

  test("enforce_escalation escalates the requests that it names to its Brain, once", async () => {
    const co = await company(system);
    const [meant, other] = [await co.start(desk), await co.start()];
    for (let count = 0; count < 2; count++)
      await co.signal("enforce_escalation", { ...desk, origin_brain: "finance" });
    expect((await co.read(meant)).escalations).toMatchObject([{ escalation_owner: "finance" }]);
    expect((await co.read(other)).status).toBe("routed");
  });
});

test("signals are listed by every filter, and a Brain sees only those that concern it", async () => {
  const co = await company(system);
  const request_id = await co.start();
  const ids = {
    own: await co.signal("passing_thought", { origin_brain: "ads", experiment_id: "price" }),
    hold: await co.signal("freeze_progression", desk),
    order: await co.signal("enforce_escalation", { request_id }),
    demand: await co.signal("emerging_demand"),
  };
  const listed = async (who, query = "") => {
    const { data } = await (await co.as(who)).ok(`/v1/signals?${query}`);
    return Object.entries(ids)
      .filter(([, { signal_id }]) => data.some((signal) => signal.signal_id === signal_id))
      .map(([name]) => name);
  };
  expect(await listed("ads")).toEqual(["own", "hold"]);
  expect(await listed("affiliate")).toEqual(["hold", "order", "demand"]);
  for (const [query, name] of Object.entries({
    "signal_type=emerging_demand": "demand",
    "origin_brain=ads": "own",
    "offer_id=desk": "hold",
    "experiment_id=price": "own",
    [`request_id=${request_id}`]: "order",
    "holding=true": "hold",
  })) {
    expect(await listed("head_office", query), query).toEqual([name]);
  }
});
