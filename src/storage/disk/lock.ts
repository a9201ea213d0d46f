import { once } from "node:events";
import { realpath, rm } from "node:fs/promises";
import { connect, createServer, type Server } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { digest } from "../format.js";

/** Longer socket paths are silently cut short. */
const longestSocketPath = 100;

async function listen(path: string): Promise<Server | undefined> {
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await once(server.listen(path), "listening");
    return server;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "EADDRINUSE") return undefined;
    throw error;
  }
}

async function isAbandoned(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, "connect");
    return false;
  } catch (error) {
    return ["ECONNREFUSED", "ENOENT"].includes((error as NodeJS.ErrnoException).code ?? "");
  } finally {
    socket.destroy();
  }
}

async function claimFile(path: string): Promise<Server | undefined> {
  const server = await listen(path);
  if (server || !(await isAbandoned(path))) return server;
  await rm(path, { force: true });
  return listen(path);
}

/**
 * Claims a folder for this process, and gives the function that releases it, or `undefined` if it is taken.
 * The claim is a listening socket, which unlike a pid file cannot outlive a killed process or mistake another for it.
 */
export async function lockFolder(folder: string): Promise<(() => void) | undefined> {
  const real = await realpath(folder);
  const name = `netspill-${digest(real).slice(0, 24)}`;

  // One claim by name, which the kernel settles atomically where it can.
  const named =
    process.platform === "linux"
      ? await listen(`\0${name}`)
      : process.platform === "win32"
        ? await listen(`\\\\.\\pipe\\${name}`)
        : await claimFile(join(tmpdir(), name));
  if (!named) return undefined;

  // One inside the folder, which containers that share it also see. Not every file system can hold a socket.
  const path = join(real, "netspill.lock");
  const fits = process.platform !== "win32" && Buffer.byteLength(path) <= longestSocketPath;
  const inside = fits ? await claimFile(path).catch(() => null) : null;
  const release = () => {
    inside?.close();
    named.close();
  };
  if (inside !== undefined) return release;
  release();
  return undefined;
}
