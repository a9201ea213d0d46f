import type { Redis } from "ioredis";
import type { BaseLogger } from "pino";
import type { Limits } from "../src/limits.js";
import { Problem } from "../src/problem.js";
import type { DatasetStore } from "../src/storage/datasets.js";
import type { RecordStore } from "../src/storage/records.js";
import { ThreadPool } from "./pool.js";
import type { JobQueue } from "./queue.js";
import type { JobSettings } from "./settings.js";

export type Logger = Pick<BaseLogger, "info" | "warn" | "error">;

/** Everything behind the routes that computes or remembers. */
export interface Backend {
  pool: ThreadPool;
  queue: JobQueue;
  datasets: DatasetStore;
  records: RecordStore;
  /** With REDIS_URL: a connection whose commands fail quickly while Redis is down. */
  redis?: Redis;
  close(): Promise<void>;
}

/** Opens even when Redis or DATA_DIR cannot be reached: the pool works, and the rest answers 503 until they can. */
export async function openBackend(settings: JobSettings, _limits: Limits, _logger: Logger): Promise<Backend> {
  const pool = new ThreadPool(settings);
  const refuse = () => Promise.reject(new Problem(503, "queue_unavailable", "Storage is not built yet."));
  return {
    pool,
    queue: {
      ...{ submit: refuse, find: refuse, get: refuse, wait: refuse, list: refuse, cancel: refuse, erase: refuse },
      depth: async () => 0,
      onOutcome: () => {},
      isReady: async () => false,
      close: async () => {},
    },
    datasets: { put: refuse, get: refuse, table: refuse, erase: refuse },
    records: { get: refuse, update: refuse },
    close: () => pool.close(),
  };
}
