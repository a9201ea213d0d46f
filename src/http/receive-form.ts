/** A multipart request: `spec` and one part for each table, in any order. */
import type { FastifyReply } from "fastify";
import type { Intake } from "../../jobs/operations/intake.js";
import { malformed } from "../problem.js";
import { nearest } from "../request/explain.js";
import { keepColumns } from "../tables/stored.js";
import type { Table } from "../tables/table.js";
import { quote } from "../words.js";
import { smallBytes } from "./admission.js";
import { expectedBytes } from "./body.js";
import { readMultipart } from "./multipart.js";
import { Upload } from "./upload.js";

/** Past this many columns, skipping the unused ones is worth waiting for the spec. */
const mostEagerColumns = 32;

const startOf = ({ parts: [first] }: Upload, length: number) =>
  Buffer.from(first.subarray(0, length)).toString("latin1");

/** Whether to parse a file before the spec has said which columns matter: only long, narrow text gains by it. */
function isWorthReadingWhole(upload: Upload): boolean {
  const [header, next] = startOf(upload, 2000).split("\n", 2);
  const isNarrow = next !== undefined && header.split(/[,;\t|]/).length <= mostEagerColumns;
  return upload.size > smallBytes && isNarrow && !/^(PAR1|ARROW1|PK|\xff\xff|[[{])/.test(header);
}

function refuseUnknown(name: string, known: string[]): never {
  const near = nearest(name, known);
  const advice = near ? `Did you mean \`${near}\`?` : "All other fields go inside `spec`, as JSON.";
  throw malformed("unknown_part", `The part ${quote(name)} is not one of ${known.join(", ")}. ${advice}`);
}

/** `curl -F nodes=nodes.csv` sends the name of the file. */
function refuseFileName(upload: Upload): void {
  const text = startOf(upload, 300);
  if (!/^[^\n,{["]{1,250}\.[a-z]{2,8}$/i.test(text)) return;
  const detail = `The part \`${upload.name}\` holds the name ${quote(text)}, not the file. With curl, put @ before the name.`;
  throw malformed("file_name_as_part", detail, upload.name === "spec" ? undefined : `/${upload.name}`);
}

function receiveParts(reply: FastifyReply, known: string[], onPart: (upload: Upload) => void): Promise<void> {
  const seen = new Set<string>();
  const total = expectedBytes(reply.request.raw);
  let taken = 0;
  return new Promise((resolve, reject) => {
    const uploads: Upload[] = [];
    readMultipart(reply, (name, filename) => {
      if (!known.includes(name)) refuseUnknown(name, known);
      if (seen.has(name)) throw malformed("repeated_part", `The part \`${name}\` was sent twice. Send it once.`);
      seen.add(name);
      const upload = new Upload(reply, name, reject, total && name !== "spec" ? total - taken : undefined);
      uploads.push(upload);
      let isEmpty = true;
      return {
        write(chunk) {
          isEmpty = false;
          taken += chunk.length;
          upload.write(chunk);
        },
        end() {
          upload.end();
          // A browser sends an empty part for a file input that was left alone.
          if (filename === undefined && isEmpty) return;
          if (filename === undefined) refuseFileName(upload);
          onPart(upload);
        },
      };
    })
      .then(() => Promise.all(uploads.map(({ arrived }) => arrived)))
      .then(() => resolve(), reject);
  });
}

/** Faults are reported in a fixed order, whichever thread finds one first, so a promise may fail before it is awaited. */
function started<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

export async function receiveForm(
  reply: FastifyReply,
  tables: readonly string[],
  readSpec: (parts: Uint8Array<ArrayBuffer>[]) => Promise<Intake>,
): Promise<Intake> {
  let spec: Promise<Intake> | undefined;
  const files = new Map<string, Promise<Table>>();

  const readWhenUseful = async (upload: Upload) => {
    await upload.arrived;
    if (spec) return upload.read((await spec).wanted[upload.name]);
    if (isWorthReadingWhole(upload)) return upload.read();
    await body;
    return upload.read((await readingSpec()).wanted[upload.name]);
  };
  const readingSpec = () => {
    if (spec) return spec;
    const detail = "The part `spec` is missing. It holds the request without its tables: curl -F spec=@spec.json.";
    throw malformed("missing_part", detail);
  };

  const body = receiveParts(reply, [...tables, "spec"], (upload) => {
    if (upload.name === "spec") spec = started(upload.arrived.then(() => readSpec(upload.parts)));
    else files.set(upload.name, started(readWhenUseful(upload)));
  });
  await body;

  const intake = await readingSpec();
  for (const name of tables) {
    const file = files.get(name);
    if (!file) continue;
    if (intake.sources[name]) {
      throw malformed("repeated_part", `\`${name}\` is both a part and a field of \`spec\`. Send it once.`, `/${name}`);
    }
    const table = await file;
    const wanted = intake.wanted[name];
    intake.sources[name] = wanted ? keepColumns(table, wanted) : table;
  }
  return intake;
}
