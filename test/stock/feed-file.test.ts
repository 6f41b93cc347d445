import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readFeedFile } from "../../storage/stock/feed-file.ts";
import { workspace } from "../ops/installation.ts";
import { run } from "../support/process.ts";
import {
  cells,
  clean,
  csv,
  header,
  inCodePage,
  raw,
  read,
  saved,
  vehicle,
  workbook,
} from "./feed-samples.ts";

const table = [header, cells(1), cells(2)];
const both = clean(vehicle(1), vehicle(2));
const error = (row: number | null, column: string | null, cause: string) => ({
  row,
  column,
  message: expect.stringContaining(cause),
});
const refusedFor = (cause: string) => ({ errors: [error(null, null, cause)], isCut: true });

describe("files as people save them", () => {
  const [title, total] = [["Stock list, March"], ["Total", ...Array(12).fill(""), 490_001]];
  const spaced = table.map((row) => row.map((cell) => `\u200F ${cell}\u00A0`));
  const arabic = header.with(1, "الماركة").with(7, "رقم الهيكل").with(13, "السعر (ريال)");
  const merged = [title, header, cells(1), cells(2, { make_name: null, price: null })];

  test.each(
    Object.entries({
      "a byte-order mark": `\uFEFF${csv(table)}`,
      "UTF-16 with tabs": Buffer.from(`\uFEFF${csv(table, "\t")}`, "utf16le"),
      "big-endian UTF-16 without a mark": Buffer.from(csv(table), "utf16le").swap16(),
      "a declared delimiter": `sep=;\r\n${csv(table, ";")}`,
      "old Mac line ends, and none at the end": csv(table, ",", "\r").trimEnd(),
      "titles, empty rows and a total": csv([
        title,
        [],
        header,
        [""],
        cells(1),
        title,
        cells(2),
        total,
      ]),
      "another order and case": csv(
        [header.map((name) => name.toUpperCase()), ...table.slice(1)].map((row) =>
          row.toReversed(),
        ),
      ),
      "Arabic headings": csv([arabic, cells(1), cells(2)]),
      "further columns": csv(table.map((row, at) => [at || "Make", ...row, at ? "" : "Notes"])),
      "no header": csv([title, cells(1), cells(2)], ";"),
      "no header, and an empty first column": saved(
        "xlsx",
        table.slice(1).map((row) => [null, ...row]),
      ),
      "two files joined": csv([header, cells(1), header.toReversed(), cells(2).toReversed()]),
      "stray spaces": csv(spaced),
      "spaces around quotes": csv(table).replaceAll(/,("GX.*wheels"),/gu, ", $1 ,"),
      "codes guarded as text": csv([
        header,
        cells(1, { make_code: '="0010"' }),
        cells(2, { model_code: "'007" }),
      ]),
      "Arabic digits": csv([header, cells(1, { make_code: "٠٠١٠", model_year: "۲۰۲۵" }), cells(2)]),
      "merged cells in .xlsx": saved("xlsx", merged, ["A1:N1", "B3:B4", "N3:N4"]),
      "merged cells in .xls": saved("xls", merged, ["A1:N1", "B3:B4", "N3:N4"]),
      "a cover, a hidden sheet and a list on the side": workbook(
        { Cover: [title], Old: [header, cells(9)], Stock: table, Models: [header.slice(0, 4)] },
        { hidden: "Old" },
      ),
    }),
  )("%s", async (_, file) => expect(await read(file)).toEqual(both));

  test.each([
    ["windows-1252", "Škoda", "Crème"],
    ["windows-1252", "Citroën", "Weiß"],
    ["windows-1252", "Toyota", "Coupé – édition"],
    ["windows-1252", "Toyota", "Grå"],
    ["windows-1256", "تويوتا", "أبيض لؤلؤي"],
    ["windows-1256", "Citroën", "أسود"],
    ["windows-1256", "Toyota", "أحمر"],
    ["windows-1251", "Лада", "Белый"],
    ["windows-1250", "Škoda", "Černá stříbrná"],
    ["windows-1250", "Toyota", "Biały"],
    ["windows-1254", "Tofaş", "Kırmızı"],
    ["windows-1253", "Toyota", "Λευκό μεταλλικό"],
    ["macintosh", "Citroën", "Crème"],
  ])("%s: %s, %s", async (codePage, make_name, exterior_name) => {
    const names = { make_name, exterior_name };
    const file = inCodePage(csv([header, cells(1, names)]), codePage);
    expect(await read(file)).toEqual(clean(vehicle(1, names)));
  });

  test("a word for a missing code is no code, so the rows that have it stay apart", async () => {
    const vins = ["-", "-", "—", "N/A", "NULL", "TBA", "00000000000000000"];
    const rows = vins.map((vin, at) => cells(at, { vin, exterior_code: "n/a", model_code: "NA" }));
    expect(await read(csv([header, ...rows]))).toEqual(
      clean(
        ...vins.map((_, at) => vehicle(at, { vin: null, exterior_code: null, model_code: "NA" })),
      ),
    );
    expect(await read(csv([header, cells(1, { vin: "-", chassis: "-" })]))).toMatchObject({
      errors: [error(2, "vin", "both empty")],
    });
  });

  test("formulas, rich text and formatted numbers are read as they show", async () => {
    const shown = cells(1, {
      make_code: raw('s="1"><v>10</v>'),
      make_name: raw('t="str"><f>A1</f><v>Toyota</v>'),
      model_name: raw(
        't="inlineStr"><is><r><rPr><b/></rPr><t>Land</t></r><r><t>_x000D_Cruiser</t></r><rPh><t>ラ</t></rPh></is>',
      ),
      chassis: raw('t="str"><f>""</f><v></v>'),
      model_year: raw("><v>2025</v>"),
      price: raw('s="4"><f>1.1*222727.72</f><v>245000.50000000003</v>'),
    });
    expect(await read(workbook({ Stock: [header, shown] }))).toEqual(
      clean(vehicle(1, { chassis: null })),
    );
  });

  const inArabic = (length: number) =>
    Array.from({ length }, (_, at) =>
      vehicle(at, { variant_name: `فئة فاخرة رقم ${at}`, exterior_name: `أبيض ${at}` }),
    );

  test.each([
    [5000, "xlsx"],
    [1000, "xls"],
    [500, "xls"],
    [5000, "csv"],
  ])("%i distinct Arabic names in .%s keep every letter", async (length, kind) => {
    const all = inArabic(length);
    const rows = [header, ...all.map(Object.values)];
    expect(await read(kind === "csv" ? csv(rows) : saved(kind, rows))).toEqual(clean(...all));
  });

  // The .xlsx above, put through `soffice --convert-to xls` of LibreOffice 7.4, and then Brotli.
  test("5000 distinct Arabic names in an .xls that LibreOffice saved keep every letter", async () => {
    const file = brotliDecompressSync(
      readFileSync(new URL("arabic-names.xls.br", import.meta.url)),
    );
    expect(await read(file)).toEqual(clean(...inArabic(5000)));
  });
});

describe("prices", () => {
  const pricesOf = async (written: Array<string>, delimiter = ";") => {
    const { rows, errors } = await read(
      csv([header, ...written.map((price, at) => cells(at, { price }))], delimiter),
    );
    return [
      ...rows.map(({ price }) => price),
      ...errors.map(({ row, column }) => `${column} in row ${row}`),
    ];
  };

  test.each([
    ["1.234,50", "1234.5"],
    ["$1,234.50", "1234.5"],
    ["1\u202F234,5 €", "1234.5"],
    ["CHF 1'234.–", "1234"],
    ["12,34,567", "1234567"],
    ["١٢٥٬٠٠٠٫٧٥ ر.س", "125000.75"],
    ["Rs. 500", "500"],
    ["0.125", "0.125"],
    ["98999.99000000001", "98999.99"],
    ["9.899999E+04", "98999.99"],
    ["", null],
  ])("%s is %s", async (written, price) => expect(await pricesOf([written])).toEqual([price]));

  test.each([
    "1.234",
    "1,234",
    "1.23.4",
    "1,23,4",
    "12 34",
    "-5",
    "(5)",
    "5-",
    "125k",
    "125 ألف",
    "2.45E+05",
    "n/a",
    "1234567890123",
  ])("%s alone is an error", async (written) =>
    expect(await pricesOf([written])).toEqual(["price in row 2"]),
  );

  test("the rest of the file settles 1.234, wherever it stands, unless it disagrees with itself", async () => {
    expect(await pricesOf(["1.234", "99,5"])).toEqual(["1234", "99.5"]);
    expect(await pricesOf(["1.250.000", "1.234"])).toEqual(["1250000", "1234"]);
    expect(await pricesOf(["1.234", "8500.250"])).toEqual(["1.234", "8500.25"]);
    expect(await pricesOf(["125,000"], ",")).toEqual(["125000"]);
    expect(await pricesOf(["125.000"], ",")).toEqual(["price in row 2"]);
    expect(await pricesOf(["125.000", "99.50"])).toEqual(["99.5", "price in row 2"]);
    expect(await pricesOf(["1.234", "9,5", "9.5"])).toEqual(["9.5", "9.5", "price in row 2"]);
  });

  test("a second currency is an error", async () => {
    expect(await pricesOf(["USD 5", "$6", "7 EUR"])).toEqual(["5", "6", "price in row 4"]);
  });
});

describe("a damaged cell is named, and the other rows are read", () => {
  test.each([
    ["vin", "1.23E+16", "digits are lost"],
    ["chassis", "1,23457E+11", "digits are lost"],
    ["vin", vehicle(1).vin.toLowerCase(), "same as in row 3"],
    ["vin", raw("><v>12345678901234500</v>"), "lost digits"],
    ["exterior_code", raw('s="3"><v>10000000</v>'), "digits are lost"],
    ["model_code", raw('s="2"><v>45352</v>'), "a date"],
    ["make_name", "Citro\uFFFDn", "damaged"],
    ["make_name", "CitroÃ«n", "damaged"],
    ["exterior_name", "???? ?????", "damaged"],
    ["model_name", "x".repeat(201), "200"],
    ["model_year", "25", "four digits"],
    ["price", raw("><f>A1*2</f>"), "without a stored value"],
    ["price", raw("><f>A1*2</f><v/>"), "without a stored value"],
    ["model_name", raw('t="e"><f>NA()</f><v>#N/A</v>'), "#N/A"],
  ])("%s: %j", async (column, value, cause) => {
    const rows = [header, [], cells(1), cells(2, { [column]: value }), cells(3)];
    const expected = { ...clean(vehicle(1), vehicle(3)), errors: [error(4, column, cause)] };
    expect(await read(workbook({ Stock: rows }))).toEqual(expected);
    if (typeof value === "string") expect(await read(csv(rows))).toEqual(expected);
  });

  test("the 0 that a program stores for a formula is no price", async () => {
    const rows = [header, cells(1, { price: raw("><f>A1*2</f><v>0</v>") })];
    const file = workbook({ Stock: rows }, { more: '<calcPr fullCalcOnLoad="1"/>' });
    expect((await read(file)).errors).toEqual([error(2, "price", "without a stored value")]);
  });

  test("an .xls gives formats, short numbers and formulas as an .xlsx does", async () => {
    const shown = { make_code: { t: "n", v: 10, z: "0000" }, price: 11.5, model_year: 22.5 };
    const rows = [
      header,
      cells(1, shown),
      cells(2, { price: 33.5 }),
      cells(3, {
        price: 44.5,
        model_code: { t: "n", v: 45_352, z: "d-mmm" },
        vin: { t: "e", v: 0x2a },
      }),
    ];
    const file = saved("xls", rows);
    // The library writes every number in full, so some are rewritten in the other records of [MS-XLS].
    const rewrite = (number: number, kind: number, hex: string) => {
      const value = Buffer.from(Float64Array.of(number).buffer);
      const at = file.indexOf(value);
      file.writeUInt16LE(kind, at - 10);
      file.write(hex, at, "hex");
    };
    rewrite(11.5, 0x2_7e, "4b5dd705");
    rewrite(22.5, 0x2_7e, "00a49f40");
    rewrite(33.5, 0x06, "0000000044e80d41");
    rewrite(44.5, 0x06, "030000000000ffff");
    expect(await read(file)).toMatchObject({
      rows: both.rows,
      errors: [
        error(4, "model_code", "a date"),
        error(4, "vin", "#N/A"),
        error(4, "price", "stored value"),
      ],
    });
  });

  test("one bad byte spoils one cell, and an unknown encoding is not taken for another", async () => {
    const file = Buffer.from(
      csv([header, cells(1, { make_name: "تويوتا" }), cells(2, { make_name: "ن~سان" })]),
    );
    expect(await read(file.with(file.indexOf("~"), 0xff))).toMatchObject({
      rows: [{ make_name: "تويوتا" }],
      errors: [error(3, "make_name", "damaged")],
    });
    const shiftJis = Buffer.from(
      csv([header, cells(1, { make_name: "\x83\x67\x83\x88\x83\x5E" })]),
      "latin1",
    );
    expect((await read(shiftJis)).errors).toEqual([error(2, "make_name", "damaged")]);
  });

  test("cells that have moved are not read into the wrong columns", async () => {
    const split = csv([cells(1, { price: "125~000" })]).replace("~", ",");
    const withNotes = csv([[...header, "Notes"]]) + split.replace("\r", ",\r");
    for (const file of [csv([header]) + split, withNotes, csv([header, cells(1).toSpliced(10, 1)])])
      expect(await read(file)).toMatchObject({
        rows: [],
        errors: [error(2, "price", "this row has")],
      });
  });

  test("a first row with a mistake is not taken for a title", async () => {
    expect(
      await read(csv([cells(1, { model_year: "new" }), cells(2, { vin: "", chassis: "" })])),
    ).toMatchObject({
      errors: [error(1, "model_year", "four digits"), error(2, "vin", "both empty")],
    });
  });

  test("an error says which vehicle it is about", async () => {
    const entries = await Array.fromAsync(
      readFeedFile(Buffer.from(csv([header, cells(1, { price: "x" })]))),
    );
    expect(entries).toMatchObject([{ identity: vehicle(1).vin, isFatal: false }]);
  });
});

describe("a file that cannot be read to its end says so", () => {
  const sheet = (xml: string) => workbook({ Stock: [] }, { parts: { "xl/0.xml": xml } });
  const whole = saved("xlsx", table);
  const bomb = sheet(`<worksheet>${"<row/>".repeat(5_000_000)}</worksheet>`);
  const lying = Buffer.from(bomb);
  lying.writeUInt32LE(1000, lying.lastIndexOf("xl/0.xml") - 22);

  test.each([
    ["an empty file", "", "no table"],
    ["a web page", "<html><table></table></html>", "neither CSV nor"],
    ["another kind of archive", saved("ods", table), "no .xlsx workbook"],
    ["half an .xlsx", whole.subarray(0, whole.length / 2), "damaged or incomplete"],
    ["half an .xls", saved("xls", table).subarray(0, 1500), "damaged or incomplete"],
    ["a sheet that breaks off", sheet("<worksheet><sheetData><row>"), "damaged or incomplete"],
    ["Excel 95", saved("biff5", table), "Excel 97 or later"],
    ["a zip bomb", bomb, "unpacks to more"],
    ["a zip bomb that lies about its size", lying, "too many bytes"],
    ["endless nesting", sheet("<a>".repeat(1000)), "unpacks to more"],
    ["an endless cell", sheet(`<c><v>${"1".repeat(2_000_000)}`), "unpacks to more"],
  ])("%s", async (_, file, cause) => expect(await read(file)).toMatchObject(refusedFor(cause)));

  test.each([
    [
      "a misspelt heading",
      csv([header.with(13, "Pirce"), cells(1)]),
      error(1, "price", "no column"),
    ],
    ["a heading twice", csv([[...header, "price"]]), error(1, "price", "2 columns")],
    ["two tables", workbook({ Stock: table, Sold: table }), error(1, null, '"Stock" and "Sold"')],
    ["an open quote", `${csv(table)}0010,"Toy`, error(4, null, "not closed")],
    ["an endless row", csv(table) + "a,".repeat(600_000), error(4, null, "too long")],
  ])("%s", async (_, file, expected) => {
    expect(await read(file)).toMatchObject({ errors: [expected], isCut: true });
  });

  test("reading stops after 10,000 errors", async () => {
    const { errors, isCut } = await read(csv([header]) + "a,b\n".repeat(20_000));
    expect([errors.length, errors.at(-1), isCut]).toEqual([
      10_001,
      error(10_002, null, "stopped"),
      true,
    ]);
  });
});

test("the command prints rows and errors with no server, and exits with 1 if there are errors", async () => {
  const cwd = workspace();
  writeFileSync(join(cwd, "really-a-workbook.csv"), saved("xls", table));
  writeFileSync(join(cwd, "bad.csv"), csv([...table, cells(3, { vin: "1.23E+16" })]));
  const importing = (...args: Array<string>) => run(["vehicles", "import", ...args], { cwd });
  const [good, bad, words, wet] = await Promise.all([
    importing("really-a-workbook.csv", "--dry-run", "--json"),
    importing("bad.csv", "--dry-run", "--json"),
    importing("bad.csv", "--dry-run"),
    importing("bad.csv"),
  ]);
  expect([good.code, JSON.parse(good.stdout)]).toEqual([0, { rows: both.rows, errors: [] }]);
  expect([bad.code, JSON.parse(bad.stdout)]).toEqual([
    1,
    { rows: both.rows, errors: [error(4, "vin", "lost")] },
  ]);
  expect(words.stdout).toMatch(/^Row 4: vin has .*\nRead 2 vehicles, with 1 error\./u);
  expect(wet).toMatchObject({ code: 3, stderr: expect.stringContaining("callosum start") });
});
