/** Random lives of one account's sign-ins, against a model of the rules. */
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { startSystem } from "../support/system.ts";
import { newTown, password } from "./people.ts";

const system = await startSystem({ product: "brains" });
const seed = Number(process.env["SEED"] ?? 4);

interface Device {
  /** Its refresh tokens, oldest first, and for each but the newest the tick at which it was rotated. */
  readonly tokens: Array<{ token: string; rotated?: number }>;
  access: string;
  isLive: boolean;
}

const pick = fc.nat(20);
const step = fc.oneof(
  { weight: 3, arbitrary: fc.constant({ move: "sign in", device: 0, back: 0 }) },
  {
    weight: 8,
    arbitrary: fc.record({ move: fc.constant("refresh"), device: pick, back: fc.nat(2) }),
  },
  {
    weight: 6,
    arbitrary: fc.record({
      move: fc.constantFrom(
        "wait",
        "wait",
        "wait",
        "sign out",
        "sign out all",
        "change password",
        "ban",
      ),
      device: pick,
      back: fc.constant(0),
    }),
  },
);

test(`tokens work exactly while their sign-in lives (SEED=${seed})`, async () => {
  const { anyone, operator, withKey, customer, configure } = await newTown(system);
  await configure("auth", { address_limits: { sign_in: 100_000, refresh: 100_000 } });
  const seen = new Set<string>();

  const life = fc.asyncProperty(fc.array(step, { minLength: 15, maxLength: 25 }), async (steps) => {
    const { id, email, key = "", refreshToken } = await customer();
    const devices: Array<Device> = [
      { tokens: [{ token: refreshToken }], access: key, isLive: true },
    ];
    let tick = 0;
    const end = (ended: Array<Device>) => ended.forEach((one) => (one.isLive = false));

    for (const { move, device: index, back } of steps) {
      const live = devices.filter(({ isLive }) => isLive);
      const device = live[index % live.length];
      const me = withKey(device?.access);
      if (move === "sign in" || device === undefined) {
        const made = await anyone.ok("/v1/auth/sign-in", { email, password });
        devices.push({
          tokens: [{ token: made.refresh_token }],
          access: made.access_token,
          isLive: true,
        });
      } else if (move === "refresh") {
        const used = device.tokens.at(-1 - (back % device.tokens.length)) ?? { token: "" };
        const { status, body } = await anyone.post("/v1/auth/refresh", {
          refresh_token: used.token,
        });
        const verdict =
          used.rotated === undefined ? "rotated" : used.rotated === tick ? "second tab" : "reuse";
        seen.add(verdict);
        expect(status).toBe(verdict === "reuse" ? 401 : 200);
        if (verdict === "reuse") end([device]);
        if (verdict === "second tab") expect(body.refresh_token).toBe(device.tokens.at(-1)?.token);
        if (verdict === "rotated") {
          used.rotated = tick;
          device.tokens.push({ token: body.refresh_token });
          device.access = body.access_token;
        }
      } else if (move === "wait") {
        tick += 1;
        system.clock.advance(11);
      } else if (move === "change password") {
        await me.put("/v1/me/password", { current_password: password, password });
        end(live.filter((other) => other !== device));
      } else if (move === "ban") {
        for (const verb of ["ban", "unban"])
          await operator.ok(`/v1/customers/${id}/${verb}`, { reason: "Test" });
        end(live);
      } else {
        await me.ok(`/v1/auth/${move.replaceAll(" ", "-")}`, {});
        end(move === "sign out" ? [device] : live);
      }
      const working = devices.map(
        async ({ access }) => (await withKey(access).get("/v1/me")).status === 200,
      );
      expect(await Promise.all(working)).toEqual(devices.map(({ isLive }) => isLive));
    }
    for (const { tokens } of devices.filter(({ isLive }) => !isLive))
      expect(
        (await anyone.post("/v1/auth/refresh", { refresh_token: tokens.at(-1)?.token })).status,
      ).toBe(401);
  });
  await fc.assert(life, { seed, numRuns: 10 });
  expect(seen).toEqual(new Set(["rotated", "second tab", "reuse"]));
});
