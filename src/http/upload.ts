import type { Gunzip } from "node:zlib";
import type { FastifyReply } from "fastify";
import type readFile from "../../jobs/operations/read-file.js";
import type { Table } from "../tables/table.js";
import { Blocks, buffersOf } from "./blocks.js";
import { expectedBytes, readBody, unpacking } from "./body.js";
import { runOnThread } from "./threads.js";

const isGzip = (start: Uint8Array) => start[0] === 0x1f && start[1] === 0x8b;

/** One file on its way in. A gzip file is unpacked as it comes, so that its true size counts from the start. */
export class Upload {
  /** Resolves once the whole file is here. */
  readonly arrived: Promise<void>;
  private blocks?: Blocks;
  private gunzip?: Gunzip;
  private arrive = () => {};

  /** `fail` hears of faults that show up between calls. `expected` is an upper bound on the file's size. */
  constructor(
    private readonly reply: FastifyReply,
    readonly name: string,
    private readonly fail: (error: unknown) => void,
    private readonly expected?: number,
  ) {
    this.arrived = new Promise((resolve) => {
      this.arrive = resolve;
    });
  }

  get size(): number {
    return this.blocks?.size ?? 0;
  }

  get parts(): Uint8Array<ArrayBuffer>[] {
    return (this.blocks ?? new Blocks()).parts;
  }

  write(chunk: Buffer): void {
    if (!this.blocks && isGzip(chunk)) {
      const blocks = new Blocks();
      this.blocks = blocks;
      this.gunzip = unpacking(this.reply, `\`${this.name}\``, this.fail);
      this.gunzip.on("data", (unpacked: Buffer) => blocks.add(unpacked)).on("end", this.arrive);
    }
    this.blocks ??= new Blocks(this.expected);
    if (this.gunzip) this.gunzip.write(chunk);
    else this.blocks.add(chunk);
  }

  end(): void {
    if (this.gunzip) this.gunzip.end();
    else this.arrive();
  }

  /** Parses the file on a thread, which takes its bytes with it. */
  async read(wanted?: string[]): Promise<Table> {
    await this.arrived;
    const { name, parts, reply } = this;
    const input = { name, parts, wanted, limits: reply.server.config.limits };
    return runOnThread<typeof readFile>(reply, "read-file", input, buffersOf(parts));
  }
}

/** For a route whose body is one file, in any format and of any content type. `name` is for messages. */
export function receiveFile(reply: FastifyReply, name: string): Promise<Table> {
  return new Promise((resolve, reject) => {
    const upload = new Upload(reply, name, reject, expectedBytes(reply.request.raw));
    readBody(reply, (chunk) => upload.write(chunk))
      .then(() => upload.end())
      .then(() => upload.read())
      .then(resolve, reject);
  });
}
