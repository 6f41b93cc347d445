import { Schema } from "effect";
import { describe, expect, test, vi } from "vitest";
import { handle } from "../../actors/runtime/handlers.ts";
import { AdmitDealer } from "../../contracts/dealers/messages.ts";
import { Dealer, NewDealer } from "../../contracts/dealers/model.ts";
import { command, handOver, maybe, Uuid } from "../../contracts/kernel/index.ts";
import { route } from "../../gateway/route.ts";
import { picture } from "../files/samples.ts";
import { newEmail, newTown, refused } from "../identity/people.ts";
import { startSystem } from "../support/system.ts";

const Approve = command("applications.approve", {
  actor: "applications",
  access: "dealers.manage",
  summary: "Make a dealer of an applicant.",
  input: Schema.Struct({ ...NewDealer.fields, id: maybe(Uuid) }),
  output: Dealer,
  key: (_, id) => id,
});
const applications = {
  name: "applications",
  routes: [route("POST /v1/approvals", Approve)],
  handlers: [
    handle(Approve, function* (applicant) {
      return handOver(AdmitDealer.of(applicant));
    }),
  ],
};

const system = await startSystem({ modules: [applications] });

const newMarket = async () => {
  const town = await newTown(system);
  const add = (name: string, more: object = {}) =>
    town.operator.ok("/v1/dealers", { name, email: newEmail(), ...more });
  const keyOf = async (scope: object, role = "super_admin") =>
    town.withKey((await town.operator.ok("/v1/keys", { name: "own", role, scope })).key);
  return { ...town, add, keyOf };
};

const namesIn = ({ data }) => data.map((one) => one.name ?? one.companyName);
const primaries = ({ addresses }) => addresses.filter((a) => a.is_primary).map((a) => a.line1);
const near = (latitude: number, longitude: number) => ({
  latitude: expect.closeTo(latitude, 1),
  longitude: expect.closeTo(longitude, 1),
});

describe("a dealer", () => {
  test("gets the next free code, and shares no code or email", async () => {
    const { operator, add } = await newMarket();
    const first = await add("First");
    expect(first).toMatchObject({ code: "DLR-000001", tier: "bronze", status: "active" });
    expect((await add("Moved in", { code: " dlr-001234 " })).code).toBe("DLR-001234");
    const rush = await Promise.all(["A", "B", "C"].map((name) => add(name)));
    expect(new Set(rush.map(({ code }) => code))).toEqual(
      new Set(["DLR-001235", "DLR-001236", "DLR-001237"]),
    );
    expect([
      await operator.post("/v1/dealers", { name: "Twin", email: first.email.toUpperCase() }),
      await operator.patch(`/v1/dealers/${first.id}`, { code: "DLR-001234" }),
    ]).toMatchObject([
      refused(409, "dealer_exists", "email"),
      refused(409, "dealer_exists", "code"),
    ]);
    expect(await operator.ok(`/v1/dealers/${first.number}`)).toEqual(first);
    expect((await system.operator.get(`/v1/dealers/${first.id}`)).status).toBe(404);
  });

  test("is made for another module, under the id that it chooses, and is welcomed", async () => {
    const { operator, letter } = await newMarket();
    const applicant = { id: crypto.randomUUID(), name: "Applicant Motors", email: newEmail() };
    expect(await operator.ok("/v1/approvals", applicant)).toMatchObject(applicant);
    expect(await letter(applicant.email, "new_dealer_create")).toContain("Applicant Motors");
    expect(await operator.post("/v1/approvals", { ...applicant, name: "Other" })).toMatchObject(
      refused(409, "conflict"),
    );
  });

  test("has exactly one primary address, whatever is marked", async () => {
    const { operator, add } = await newMarket();
    const dealer = await add("A", { addresses: [{ line1: "one" }, { line1: "two" }] });
    const change = async (body: object) =>
      (await operator.patch(`/v1/dealers/${dealer.id}`, body)).body;
    const marked = (line1: string) => ({ line1, is_primary: true });

    expect(primaries(dealer)).toEqual(["one"]);
    const grown = await change({ more_addresses: [{ line1: "ONE" }, marked("three")] });
    expect(grown.addresses.map(({ line1 }) => line1)).toEqual(["ONE", "three", "two"]);
    expect([primaries(grown), grown.location.line1]).toEqual([["three"], "three"]);
    const listed = await operator.ok(`/v1/dealers/${dealer.id}/addresses`);
    expect(listed.data.map(({ line1 }) => line1)).toEqual(["three", "ONE", "two"]);
    expect(primaries(await change({ addresses: [marked("x"), marked("y")] }))).toEqual(["x"]);

    const marking = (value: boolean) =>
      system.sql`update dealer_addresses set is_primary = ${value} where dealer_id = ${dealer.id}`;
    await expect(marking(true)).rejects.toThrow("at_most_one_primary");
    await expect(marking(false)).rejects.toThrow("at_least_one_primary");
  });

  test("has the coordinates of its US ZIP code, unless it gives its own", async () => {
    const { operator, add } = await newMarket();
    const nowhere = { latitude: null, longitude: null };
    const { id, addresses } = await add("A", {
      addresses: [
        { zip_code: "90210-1234" },
        { zip_code: "02108" },
        { zip_code: "00000" },
        { zip_code: "12211", country: "Saudi Arabia" },
        { zip_code: "10001", latitude: 1, longitude: 2 },
      ],
    });
    expect(addresses).toMatchObject([
      near(34.09, -118.41),
      near(42.36, -71.07),
      nowhere,
      nowhere,
      near(1, 2),
    ]);
    const moved = await operator.patch(`/v1/dealers/${id}`, { location: { zip_code: "60601" } });
    expect(moved.body.location).toMatchObject(near(41.89, -87.62));
    expect(
      await operator.patch(`/v1/dealers/${id}`, { addresses: [{ latitude: 1 }] }),
    ).toMatchObject(refused(422, "invalid", "addresses"));
  });
});

test("lists filter by every field, sort both ways and page without gaps", async () => {
  const { operator, add } = await newMarket();
  const abc = await add("ABC 100% Motors", {
    contact_name: "Zed",
    phone: "555-0111",
    email: "z@abc.example",
    website: "https://z-abc.example",
    brands: [12],
    dealership_types: [1],
  });
  system.clock.advance(60);
  const bay = await add("bay Cars", {
    contact_name: "Ann",
    phone: "555-0100",
    email: "m@bay.example",
    website: "https://bay.example",
    tier: "gold",
    brands: [7, 8],
    addresses: [{ city: "Köln", country: "Germany" }],
  });
  system.clock.advance(60);
  const cove = await add("Cove", { email: "a@cove.example", status: "inactive", tier: "silver" });
  system.clock.advance(60);
  const { updated_at } = (await operator.patch(`/v1/dealers/${abc.id}`, { radius_km: 5 })).body;
  const [A, B, C] = [abc.name, bay.name, cove.name];

  const expected: Array<[string, string | null, Array<string>]> = [
    ["", "", [C, B, A]],
    ["code=0002", "dealerCode=0002", [B]],
    ["name=%25", "companyName=%25", [A]],
    ["name=%25", "CompanyName=%25&PAGENUMBER=1", [A]],
    ["contact_name=ann", "contactPersonName=ann", [B]],
    ["email=cove.", "primaryEmail=cove.", [C]],
    ["phone=0111", "phone=0111", [A]],
    ["website=z-abc", "website=z-abc", [A]],
    ["status=inactive", "status=0", [C]],
    ["status=inactive,active", "status=Inactive&status=1", [C, B, A]],
    ["brands=8,12", "brands=8&brands=12", [B, A]],
    ["dealership_types=1", "dealershipTypes=1", [A]],
    ["search=ZED", "searchKeyword=ZED", [A]],
    [`created_from=${bay.created_at}`, `createdAtFrom=${bay.created_at}`, [C, B]],
    [`created_to=${bay.created_at}`, `createdAtTo=${bay.created_at}`, [B, A]],
    [`updated_from=${updated_at}`, `updatedAtFrom=${updated_at}`, [A]],
    [`updated_to=${bay.created_at}`, `updatedAtTo=${bay.created_at}`, [B]],
    ["direction=asc", "sortBy=0&sortDirection=0", [A, B, C]],
    ["sort=updated_at", "sortBy=UpdatedAt", [A, C, B]],
    ["sort=name", "sortBy=CompanyName", [A, B, C]],
    ["sort=code&direction=desc", "sortBy=3&sortDirection=Descending", [C, B, A]],
    ["sort=email", "sortBy=PrimaryEmail", [C, B, A]],
    ["sort=contact_name&direction=desc", "sortBy=4&sortDirection=1", [A, B, C]],
    ["sort=phone", "sortBy=Phone", [B, A, C]],
    ["sort=website", "sortBy=Website", [B, A, C]],
    ["sort=status&direction=desc", "sortBy=Status&sortDirection=1", [C, B, A]],
    ["sort=tier", null, [B, C, A]],
    ["tier=gold,silver", null, [C, B]],
    ["city=KÖLN&country=germ", null, [B]],
  ];
  for (const [own, theirs, names] of expected) {
    expect([own, namesIn(await operator.ok(`/v1/dealers?${own}`))]).toEqual([own, names]);
    if (theirs !== null)
      expect([theirs, namesIn(await operator.ok(`/api/dealer/list?${theirs}`))]).toEqual([
        theirs,
        names,
      ]);
  }

  const first = await operator.ok("/v1/dealers?sort=name&limit=2");
  const last = await operator.ok(`/v1/dealers?sort=name&limit=2&cursor=${first.next_cursor}`);
  expect([namesIn(first), namesIn(last), last.next_cursor, last.total]).toEqual([
    [A, B],
    [C],
    null,
    3,
  ]);
  expect(await operator.ok("/api/dealer/list?pageNumber=2&rowsPerPage=2")).toMatchObject({
    data: [{ companyName: A }],
    totalNumber: 3,
    totalPages: 2,
    pageNumber: 2,
    hasPreviousPage: true,
    hasNextPage: false,
  });
});

test("the public sees active dealers by tier, and nothing private", async () => {
  const { anyone, add } = await newMarket();
  const plain = await add("Plain", { contact_name: "Hidden Hand", addresses: [{ city: "Lagos" }] });
  for (const tier of ["gold", "platinum", "silver"]) await add(tier, { tier });
  const closed = await add("Closed", { tier: "platinum", status: "inactive" });

  for (const list of ["/v1/directory/dealers", "/company"]) {
    const all = await anyone.ok(list);
    expect(namesIn(all)).toEqual(["platinum", "gold", "silver", "Plain"]);
    const one = await anyone.ok(`${list}/${plain.id}`);
    expect(one).toMatchObject({ name: "Plain", location: { city: "Lagos" } });
    expect(JSON.stringify([all, one])).not.toMatch(/@|Hidden|DLR-|radius|updated|tenant/u);
    expect(namesIn(await anyone.ok(`${list}?search=lagos`))).toEqual(["Plain"]);
    expect((await anyone.ok(`${list}?search=Hidden`)).total).toBe(0);
    expect((await anyone.get(`${list}/${closed.id}`)).status).toBe(404);
  }
  expect((await anyone.get("/v1/dealers")).status).toBe(401);
});

describe("a dealer's scope", () => {
  test("names a real dealer, by either id", async () => {
    const { operator, add, staff } = await newMarket();
    const [dealer, foreign] = [await add("A"), await (await newMarket()).add("Foreign")];
    const key = (id: string) =>
      operator.post("/v1/keys", { name: "k", role: "moderator", scope: { dealer: id } });
    const member = await staff(null);
    const confine = (id: string) =>
      operator.patch(`/v1/staff/${member.id}`, { scope: { dealer: id } });

    for (const give of [key, confine]) {
      expect((await give(String(dealer.number))).body.scope).toEqual({ dealer: dealer.id });
      for (const stranger of ["nobody", foreign.id, String(foreign.number)])
        expect(await give(stranger)).toMatchObject(refused(422, "invalid", "scope.dealer"));
    }
    await expect(staff(null, { scope: { dealer: "nobody" } })).rejects.toThrow("no dealer nobody");
  });

  test("reaches its own record alone, and nothing once the dealer is inactive", async () => {
    const { operator, add, keyOf, staff } = await newMarket();
    const [own, rival] = [await add("Own"), await add("Rival")];
    const scope = { dealer: own.id };
    const people = [await keyOf(scope), await staff("super_admin", { scope })];
    for (const one of people) {
      expect((await one.ok("/v1/me/dealer")).id).toBe(own.id);
      const renamed = await one.patch(`/v1/dealers/${own.id}`, { name: "Ours", tier: "bronze" });
      expect(renamed.body.name).toBe("Ours");
      expect((await one.put("/v1/me/dealer/radius", { radius_km: 9 })).body.radius_km).toBe(9);
      expect((await one.get(`/v1/dealers/${rival.number}`)).status).toBe(404);
      const answers = [
        await one.patch(`/v1/dealers/${rival.id}`, { name: "Theirs" }),
        await one.patch(`/v1/dealers/${own.id}`, { tier: "platinum" }),
        await one.patch(`/v1/dealers/${own.id}`, { code: "BEST" }),
        await one.patch(`/v1/dealers/${own.id}`, { status: "inactive" }),
        await one.get(`/v1/dealers/${rival.id}/addresses`),
        await one.get("/v1/dealers"),
        await one.get("/v1/dealers/covering?zip_code=10001"),
        await one.post("/v1/dealers", { name: "Branch", email: newEmail() }),
      ];
      expect(answers).toMatchObject(answers.map(() => refused(403, "forbidden")));
    }

    const answersOf = async () => {
      const asked = people.flatMap((one) => [one.get("/v1/me/dealer"), one.get("/v1/roles")]);
      return new Set((await Promise.all(asked)).map(({ status }) => status));
    };
    await operator.patch(`/v1/dealers/${own.id}`, { status: "inactive" });
    await vi.waitFor(async () => expect(await answersOf()).toEqual(new Set([403])));
    await operator.patch(`/v1/dealers/${own.id}`, { status: "active" });
    await vi.waitFor(async () => expect(await answersOf()).toEqual(new Set([200])));
  });

  test("is not a lender's, and changing dealers is not managing them", async () => {
    const { operator, add, keyOf } = await newMarket();
    const path = `/v1/dealers/${(await add("A")).id}`;
    await operator.ok("/v1/roles", { name: "editor", permissions: ["dealers.update"] });
    const { id } = await operator.ok("/v1/lenders", { name: { en: "Lender" } });
    const [lender, editor] = [await keyOf({ lender: String(id) }), await keyOf({}, "editor")];
    const answers = [
      await lender.get(path),
      await lender.patch(path, { name: "B" }),
      await editor.patch(path, { tier: "gold" }),
      await editor.patch(path, { name: "B" }),
    ];
    expect(answers.map(({ status }) => status)).toEqual([403, 403, 403, 200]);
  });
});

test("the dealers whose radius covers a point are found, and written to with their users", async () => {
  const { operator, add, staff, received } = await newMarket();
  // Philadelphia is about 133 km from Manhattan.
  const [manhattan, philadelphia] = [{ zip_code: "10001" }, { zip_code: "19103" }];
  const local = await add("Local", { radius_km: 5, addresses: [manhattan], brands: [12] });
  const far = await add("Far", { radius_km: 140, addresses: [philadelphia] });
  await add("Gold", {
    tier: "gold",
    radius_km: 1,
    addresses: [{ ...philadelphia, radius_km: 140 }],
  });
  const short = await add("Short", { radius_km: 125, addresses: [philadelphia, manhattan] });
  await add("Closed", { status: "inactive", radius_km: 50, addresses: [manhattan] });
  await add("No radius", { addresses: [manhattan] });
  await add("Nowhere", { radius_km: 1000, addresses: [{ zip_code: "00000" }] });

  const covering = (query: string) => operator.ok(`/v1/dealers/covering?${query}`);
  const found = await covering("latitude=40.75&longitude=-73.997");
  expect(namesIn(found)).toEqual(["Gold", "Local", "Far"]);
  expect(found.data[2].distance_km).toBeCloseTo(133, -0.5);
  expect(namesIn(await covering("zip_code=10001&brand=12"))).toEqual(["Local"]);
  const { next_cursor } = await covering("zip_code=10001&limit=2");
  expect(namesIn(await covering(`zip_code=10001&cursor=${next_cursor}`))).toEqual(["Far"]);
  expect(await operator.get("/v1/dealers/covering?zip_code=00000")).toMatchObject(
    refused(422, "invalid", "zip_code"),
  );

  const user = await staff(null, { scope: { dealer: local.id } });
  const type = "notify_dealers_about_new_auction";
  const notice = { ...manhattan, type, channels: ["email", "in_app"], data: { vehicle: "Camry" } };
  const notify = (more: object) =>
    operator.post("/v1/dealers/covering/notifications", { ...notice, ...more });
  expect((await notify({})).body).toEqual({ recipients: 4 });
  expect(await received(far.email)).toContain(type);
  expect(await received(short.email)).not.toContain(type);
  expect((await user.ok("/in-app")).data).toMatchObject([
    { description: expect.stringContaining("Camry") },
  ]);
  expect((await notify({ zip_code: "90210" })).body).toEqual({ recipients: 0 });
  expect(await notify({ type: "unheard_of" })).toMatchObject({ status: 422 });
});

test("a company's number with its country is stored one way, and any other as it is dialled", async () => {
  const { operator } = await newMarket();
  const city_id = (await operator.ok("/v1/catalogue/cities", { name: { en: "Riyadh" } })).id;
  const name = { en: "Gulf" };
  const partner_id = (await operator.ok("/v1/lenders", { name })).id;
  for (const [at, [written, stored]] of [
    ["+966 (11) 234-5678", "+966112345678"],
    ["\u202A00966 ١١ ٢٣٤ ٥٦٧٨\u202C", "+966112345678"],
    ["+44 (0)20 7946 0000", "+442079460000"],
    ["+1 212 555 0100 x12", "+1 212 555 0100 x12"],
    [" 9200 12345", "9200 12345"],
  ].entries())
    for (const [path, field, more] of [
      ["dealers", "phone", { name: "Gulf", email: newEmail() }],
      ["lenders", "phone", { name }],
      ["distributors", "phone", { name }],
      ["lender-contacts", "mobile", { name: "Sara", email: newEmail(), partner_id }],
      ["catalogue/locations", "phone", { name, city_id }],
      ["catalogue/makes", "hotline_number", { name: `One ${at}` }],
      ["catalogue/makes", "whats_app_number", { name: `Other ${at}` }],
    ] as const) {
      const made = await operator.ok(`/v1/${path}`, { ...more, [field]: written });
      expect([path, made[field]]).toEqual([path, stored]);
    }
  for (const [phone, total] of [
    ["011 234 5678", 2],
    ["%2B966 11-234", 2],
    ["920012345", 1],
    ["none", 0],
  ])
    expect([phone, (await operator.ok(`/v1/dealers?phone=${phone}`)).total]).toEqual([
      phone,
      total,
    ]);
});

test("a dealer's number without its country gets an SMS as a person's does", async () => {
  const { operator, add, configure, letter } = await newMarket();
  await configure("auth", { default_country: "US" });
  const near = { radius_km: 50, addresses: [{ zip_code: "10001" }] };
  await add("National", { ...near, phone: "(212) 555-0142" });
  await add("Hotline", { ...near, phone: "19123" });
  const type = "notify_dealers_about_new_auction";
  const notice = { zip_code: "10001", type, channels: ["sms"], data: { vehicle: "Camry" } };
  await operator.ok("/v1/dealers/covering/notifications", notice);
  expect(await letter("+12125550142", type)).toContain("Camry");
});

test("MyBestDealNow's examples work as printed", async () => {
  const { operator, add, keyOf } = await newMarket();
  const address = {
    addressType: 1,
    addressLine1: "123 Main St",
    city: "Metropolis",
    state: "NY",
    zipCode: "10001",
  };
  const printed = {
    primaryEmail: "dealer@example.com",
    companyName: "ABC Motors",
    phone: "1234567890",
    dealershipType: [1],
    brand: [12],
    status: 1,
    addresses: [address],
  };
  const said = (status: number, message: string) => ({
    status,
    body: { status: status < 300 ? 0 : status, message },
  });

  expect(await operator.post("/api/dealer/create", printed)).toMatchObject(
    said(201, "Dealer created successfully"),
  );
  const list = await operator.ok(
    "/api/dealer/list?companyName=ABC&status=1&pageNumber=1&rowsPerPage=20",
  );
  const stored = [{ ...address, ...near(40.75, -74), isPrimary: true }];
  expect(list).toMatchObject({
    data: [{ ...printed, dealerCode: "DLR-000001", addresses: stored }],
    totalNumber: 1,
    totalPages: 1,
    pageNumber: 1,
    rowsPerPage: 20,
  });
  const [{ dealerId }] = list.data;
  const [own, rival] = [await keyOf({ dealer: dealerId }), await add("Rival")];
  const details = () => own.ok(`/api/dealer/details/${dealerId}`);
  const update = (body: object) => own.put(`/api/dealer/update/${dealerId}`, body);
  expect(await details()).toEqual(list.data[0]);

  const updated = said(200, "Dealer updated successfully");
  expect(await update({ ...printed, addresses: [] })).toMatchObject(updated);
  expect(await operator.ok(`/api/dealer/address-suggestion?dealerId=${dealerId}`)).toMatchObject(
    stored,
  );
  expect(await own.put("/api/dealer/update-radius", { radius: 150.5 })).toMatchObject(
    said(200, "Dealer radius updated successfully"),
  );
  const moved = { ...(await details()).addresses[0], zipCode: "90210" };
  expect(await update({ ...(await details()), addresses: [moved] })).toMatchObject(updated);
  expect(await own.ok("/api/dealer/address-suggestion")).toMatchObject([
    { ...near(34.09, -118.41), isPrimary: true },
    { zipCode: "10001", isPrimary: false },
  ]);
  expect((await details()).radius).toBe(150.5);
  const inAnyCase = { Website: "https://abc.example", Addresses: [{ ZipCode: "60601" }] };
  expect(await update({ ...printed, addresses: undefined, ...inAnyCase })).toMatchObject(updated);
  expect(await details()).toMatchObject({
    website: "https://abc.example",
    addresses: expect.arrayContaining([expect.objectContaining({ zipCode: "60601" })]),
  });

  const absent = "3fa85f64-5717-4562-b3fc-2c963f66afa6";
  expect([
    await operator.post("/api/dealer/create", { ...printed, phone: undefined }),
    await operator.post("/api/dealer/create", printed),
    await own.post("/api/dealer/create", printed),
    await operator.get("/api/dealer/list?rowsPerPage=101"),
    await operator.get(`/api/dealer/details/${absent}`),
    await operator.put(`/api/dealer/update/${absent}`, printed),
    await own.put(`/api/dealer/update/${rival.id}`, printed),
    await operator.get("/api/dealer/address-suggestion"),
    await own.put("/api/dealer/update-radius", { radius: 1000.5 }),
    await operator.put("/api/dealer/update-radius", { radius: 5 }),
  ]).toMatchObject([
    { status: 400, body: { message: "Invalid dealer data", detail: "phone is required." } },
    said(400, "Invalid dealer data"),
    said(403, "You are not allowed to create dealers."),
    said(400, "Invalid filter parameters"),
    said(404, "Dealer not found"),
    said(404, "Dealer not found"),
    said(403, "You are not allowed to update dealers."),
    said(400, "Invalid dealer context. Entity ID claim is required."),
    said(400, "Radius must be between 1 and 1000 KM"),
    { status: 403 },
  ]);
});

test("CarsPoint's companies are the same dealers", async () => {
  const { operator, anyone, add, keyOf } = await newMarket();
  const location = {
    city: "Lagos",
    country: "Nigeria",
    physicalAddress: "1 Marina",
    latitude: 6.45,
    longitude: 3.39,
  };
  const company = {
    name: "Marina Autos",
    email: "sales@marina.example",
    phoneNumber: "+2348012345678",
    companyLevel: "GOLD",
    socialHandle: { instagram: "@marina" },
    yearsOfExperience: 7,
    location,
  };
  const made = await operator.post("/company", company);
  expect(made).toMatchObject({ status: 201, body: { ...company, isActive: true } });
  const { id } = made.body;
  expect(await operator.ok(`/v1/dealers/${id}`)).toMatchObject({
    tier: "gold",
    addresses: [{ line1: "1 Marina", is_primary: true }],
  });

  const other = await add("Other Autos");
  const search = (body: object) => anyone.ok("/company/search", body);
  expect(namesIn(await search({ query: "autos", companyLevel: "BRONZE" }))).toEqual([other.name]);
  expect(namesIn(await search({ city: "lagos" }))).toEqual([company.name]);
  expect(namesIn(await anyone.ok("/company?companyLevel=GOLD"))).toEqual([company.name]);
  expect(await anyone.ok("/company?page=2&limit=1")).toMatchObject({
    data: [{ id: other.id }],
    total: 2,
    page: 2,
    totalPages: 2,
  });

  const own = await keyOf({ dealer: id });
  const patched = await own.patch(`/company/${id}`, { location: { physicalAddress: "2 Marina" } });
  expect(patched.body).toMatchObject({
    ...company,
    location: { ...location, physicalAddress: "2 Marina" },
  });

  const upload = async (to: string, bytes: Uint8Array | string) => {
    const body = new FormData();
    body.set("file", new File([bytes], "logo.png"));
    const headers = { Authorization: `Bearer ${own.key}` };
    return (
      await fetch(`${system.url()}/company/${to}/company-logo`, { method: "POST", body, headers })
    ).status;
  };
  const logo = await picture().png().toBuffer();
  expect([await upload(other.id, logo), await upload(id, "text"), await upload(id, logo)]).toEqual([
    403, 400, 201,
  ]);
  const { companyLogo } = await anyone.ok(`/company/${id}`);
  const served = await anyone.get(new URL(companyLogo).pathname);
  expect([served.status, served.headers.get("content-type")]).toEqual([200, "image/png"]);

  expect((await own.patch(`/company/${id}`, { companyLevel: "PLATINUM" })).body).toMatchObject({
    statusCode: 403,
    error: "Forbidden",
  });
  expect((await operator.patch(`/company/${id}`, { isActive: false })).body.isActive).toBe(false);
  expect((await anyone.get(`/company/${id}`)).status).toBe(404);
});
