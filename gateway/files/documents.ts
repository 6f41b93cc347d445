const inPath = (name: string): object => ({
  name,
  in: "path",
  required: true,
  schema: { type: "string" },
});
const ofLink = (name: string): object => ({
  name,
  in: "query",
  description: "Part of a private file's link.",
  schema: { type: "string" },
});

/** The download of a file, as OpenAPI describes it. */
export const downloadPaths = {
  "/uploads/{type}/{filename}": {
    get: {
      operationId: "download",
      tags: ["files"],
      summary: "Download a file or its thumbnail, by the URL that its details give.",
      security: [],
      parameters: [inPath("type"), inPath("filename"), ofLink("expires"), ofLink("signature")],
      responses: {
        200: { description: "The file.", content: { "*/*": {} } },
        206: { description: "The bytes that `Range` asks for.", content: { "*/*": {} } },
        304: { description: "The file is the one that `If-None-Match` names." },
        "4XX": { $ref: "#/components/responses/Refused" },
        "5XX": { $ref: "#/components/responses/Unfinished" },
      },
    },
  },
};
