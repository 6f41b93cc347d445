import { crc32 } from "node:zlib";
import sharp from "sharp";
import { expect, test } from "vitest";
import { refused } from "../identity/people.ts";
import { startSystem } from "../support/system.ts";
import { browserOf, dataUrl, part, pdf, picture, zip } from "./samples.ts";

const system = await startSystem({ product: "brains" });
const { post, open } = browserOf(system);
const upload = (bytes: Buffer | string, name?: string, type?: string) =>
  post(system.operator, "/v1/files", { file: part(bytes, name, type) });
const stored = async (bytes: Buffer) =>
  sharp((await open((await upload(bytes)).body.url)).bytes, { animated: true });

test.each([
  ["a baseline JPEG", picture().jpeg(), "jpeg"],
  ["a progressive JPEG", picture().jpeg({ progressive: true }), "jpeg"],
  ["a CMYK JPEG", picture().toColourspace("cmyk").withIccProfile("cmyk").jpeg(), "jpeg"],
  ["a PNG with alpha", picture().ensureAlpha(0.5).png(), "png"],
  ["an interlaced PNG with a palette", picture().png({ palette: true, progressive: true }), "png"],
  ["a 16-bit PNG", picture().toColourspace("rgb16").png(), "png"],
  ["a WebP", picture().webp(), "webp"],
  ["a GIF", picture().gif(), "gif"],
  ["a TIFF", picture().tiff(), "webp"],
  ["an AVIF", picture().avif({ effort: 0 }), "webp"],
])("%s keeps its size and colours", async (what, made, format) => {
  const image = await stored(await made.toBuffer());
  expect(await image.metadata()).toMatchObject({
    format,
    width: 80,
    height: 40,
    space: "srgb",
    hasAlpha: what === "a PNG with alpha" || expect.any(Boolean),
  });
  const [red = 0, , blue = 0] = await image.raw().toBuffer();
  expect(red - blue).toBeGreaterThan(150);
});

test("a photo is turned upright, fitted, and loses its location, as does its thumbnail", async () => {
  const photo = await picture(3000, 1500)
    .withExif({
      IFD0: { Artist: "the photographer" },
      IFD3: { GPSLatitudeRef: "N", GPSLatitude: "24/1 42/1 0/1" },
    })
    .withMetadata({ orientation: 6 })
    .jpeg()
    .toBuffer();
  expect(photo.includes("the photographer")).toBe(true);
  const { body } = await upload(Buffer.concat([photo, Buffer.from("<script>")]), "IMG_1.JPEG");
  expect(body).toMatchObject({ name: "IMG_1.JPEG", width: 1024, height: 2048 });
  for (const [link, height] of [
    [body.url, 2048],
    [body.thumbnail_url, 320],
  ]) {
    const { bytes } = await open(link);
    const found = await sharp(bytes).metadata();
    expect([found.height, found.exif, found.orientation, bytes.includes("<script>")]).toEqual([
      height,
      undefined,
      undefined,
      false,
    ]);
    expect((await sharp(bytes).raw().toBuffer())[0]).toBeGreaterThan(200);
  }
});

test("an animation keeps its frames, and a scan of several pages is not taken for one", async () => {
  const frames = [await picture().png().toBuffer(), await picture().flop().png().toBuffer()];
  const both = () => sharp(frames, { join: { animated: true } });
  expect(await (await stored(await both().gif().toBuffer())).metadata()).toMatchObject({
    pages: 2,
    pageHeight: 40,
  });
  expect((await upload(await both().tiff().toBuffer())).body.detail).toContain("as a PDF");
});

const table = "make,الاسم\r\nBMW,سيارة\r\n";
const office = (type: string) =>
  zip({
    "[Content_Types].xml": `<Types><Override PartName="/a.xml" ContentType="${type}.main+xml"/></Types>`,
  });
const [xlsx, docx] = ["spreadsheetml.sheet", "wordprocessingml.document"].map(
  (kind) => `application/vnd.openxmlformats-officedocument.${kind}`,
);
const ods = "application/vnd.oasis.opendocument.spreadsheet";

test.each([
  ["utf-8.csv", Buffer.from(table), "text/csv; charset=utf-8"],
  ["marked.CSV", Buffer.from(`\uFEFF${table}`), "text/csv; charset=utf-8"],
  ["little.csv", Buffer.from(`\uFEFF${table}`, "utf16le"), "text/csv; charset=utf-16le"],
  ["big.csv", Buffer.from(`\uFEFF${table}`, "utf16le").swap16(), "text/csv; charset=utf-16be"],
  ["unmarked.csv", Buffer.from(table, "utf16le"), "text/csv; charset=utf-16le"],
  ["windows-1256.csv", Buffer.from("make;\xC7\xE1\xC7\xD3\xE3\r\n\x1A", "latin1"), "text/csv"],
  ["like-a-bitmap.csv", Buffer.from("BMW,X5\n"), "text/csv; charset=utf-8"],
  ["like-a-gif.txt", Buffer.from("GIFT cards\n"), "text/plain; charset=utf-8"],
  ["offer.pdf", pdf, "application/pdf"],
  ["stock.xlsx", office(String(xlsx)), xlsx],
  ["letter.docx", office(String(docx)), docx],
  ["stock.ods", zip({ mimetype: ods }), ods],
  [
    "stock.xls",
    Buffer.concat([
      Buffer.from("d0cf11e0a1b11ae1", "hex"),
      Buffer.alloc(504),
      Buffer.from("Workbook\0", "utf16le"),
    ]),
    "application/vnd.ms-excel",
  ],
])("%s comes back byte for byte, as an attachment", async (name, bytes, type) => {
  const { body } = await upload(bytes, name, "image/png");
  expect(body).toMatchObject({ name, content_type: type, thumbnail_url: null });
  const served = await open(body.url);
  expect(served.bytes).toEqual(bytes);
  expect(served.headers).toMatchObject({
    "content-type": type,
    "content-disposition": expect.stringMatching(/^attachment;/u),
    "x-content-type-options": "nosniff",
  });
});

const huge = await picture().png().toBuffer();
huge.writeUInt32BE(20_000, 16);
huge.writeUInt32BE(20_000, 20);
huge.writeUInt32BE(crc32(huge.subarray(12, 29)), 29);
const jpeg = await picture(400, 400).jpeg().toBuffer();

test.each([
  ["a page", "\uFEFF <!DOCTYPE html><p>", "HTML"],
  ["a page in UTF-16", Buffer.from("\uFEFF<html>", "utf16le"), "HTML"],
  ["an SVG", '<svg xmlns="http://www.w3.org/2000/svg"/>', "SVG"],
  ["a program", Buffer.from("MZ\x90\0\x03\0\0\0", "latin1"), "of the kind"],
  ["an archive", zip({ "a.txt": "a" }), "application/zip"],
  ["nothing", "", "empty"],
  ["half an image", jpeg.subarray(0, jpeg.length / 2), "damaged"],
  ["an image of 400 million pixels", huge, "too large an image"],
])("%s is refused, whatever it is called", async (_, bytes, cause) => {
  const answer = await upload(bytes, "photo.png", "image/png");
  expect(answer).toMatchObject(refused(422, "bad_file", "file"));
  expect(answer.body.detail).toContain(cause);
});

test.each([
  ["عرض السعر.pdf", "عرض السعر.pdf"],
  ["C:\\fakepath\\..\\a.pdf", "a.pdf"],
  ['a";\r\nSet-Cookie: b.pdf', 'a";Set-Cookie: b.pdf'],
  ["run\u202E.bat", "run.bat.pdf"],
  ["", "file.pdf"],
])("the name %j stays text, and ends as the content says", async (given, name) => {
  const file = await system.operator.ok("/v1/files", {
    file: dataUrl(pdf, `application/pdf;name=${encodeURIComponent(given)}`),
  });
  const header = (await open(file.url)).headers["content-disposition"] ?? "";
  const [, encoded = ""] =
    /^attachment; filename="[\w .()-]+"; filename\*=UTF-8''([^\s;"]+)$/u.exec(header) ?? [];
  expect([file.name, decodeURIComponent(encoded)]).toEqual([name, name]);
});

test("a part's Arabic name is kept", async () => {
  expect((await upload(pdf, "عقد.pdf")).body.name).toBe("عقد.pdf");
});
