import { exec } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { lacks, sharedDir } from "../support/needs.ts";
import { startService } from "../support/service.ts";

const root = fileURLToPath(new URL("../..", import.meta.url));
const read = (path) => readFileSync(join(root, path), "utf8");
const [example, survey] = read("README.md").matchAll(/```sh\n(curl [^`]+)```\n\n```text\n([^`]+)```/g);

async function expectAnswer([, command, shown], env = {}) {
  const service = await startService();
  onTestFinished(() => service.close());
  const options = { cwd: root, env: { PATH: process.env.PATH, ...env } };
  const { stdout } = await promisify(exec)(command.replace("http://127.0.0.1:3000", service.url), options);
  expect(stdout.split("\n")).toEqual(expect.arrayContaining(shown.split("\n")));
}

test.skipIf(lacks("curl"))("the README's first request gives the answer shown", () => expectAnswer(example));

test.skipIf(lacks("curl", "shared"))("so does its request for the Korean survey", () =>
  expectAnswer(survey, { SURVEY: join(sharedDir, "data/korea_family_planning/nodes.csv") }),
);

const pages = readdirSync(join(root, "docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);
const anchorsOf = (path) =>
  [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

test("every link between pages leads somewhere, and the README leads to every page", () => {
  const broken = ["README.md", ...pages].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http)([^)#\s]*)#?([^)\s]*)\)/g)]
      .filter(([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
  expect(pages.filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);
});
