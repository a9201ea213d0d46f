/** `estimate`, `correct` and `render`, as real processes. */
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { correct, estimate } from "../../dist/src/index.js";
import { render } from "../../dist/src/render/render.js";
import { estimate as example, nodes } from "../http/support.ts";
import { workspace } from "./support.ts";

const files = "estimate nodes.csv edges.csv";
const withSpec = `${files} --spec spec.json`;

async function json(running) {
  const { code, stdout, stderr } = await running;
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

it("estimate prints the table of the library's result, and leaves nothing behind", async () => {
  const { run, read } = workspace();
  const stdout = await render(estimate(example), { format: "text" });
  expect(await run(withSpec)).toEqual({ code: 0, stdout, stderr: "" });
  expect(() => read(".netspill")).toThrow(/ENOENT/);
});

it("flags alone make a request, and a cap implies its rule", async () => {
  const flags =
    "--outcome score --treatment treated --controls treated --controls age --fixed-effects=school --block school " +
    "--cap 5 --mean-missing-degree 5.2 --cluster school";
  expect(await json(workspace().run(`${files} ${flags} -f json`))).toEqual(estimate(example));
});

it("a flag outranks the spec, and takes lists, booleans, negative numbers and tables", async () => {
  const { run, write } = workspace();
  const flags = "--mean-missing-degree 2 --controls age,treated --normalize true --eta-range -0.5,0.5 --points 3";
  expect(await json(run(`${withSpec} ${flags} -f json`))).toEqual(
    estimate({
      ...example,
      network: { ...example.network, normalize: true },
      model: { ...example.model, controls: ["age", "treated"] },
      missing: { mean_missing_degree: 2 },
      sensitivity: { eta_range: [-0.5, 0.5], points: 3 },
    }),
  );

  write("profile.csv", Buffer.from("\ufeffsampled_degree,mean_missing_degree\r\n5,4\r\n", "utf16le"));
  const line = `${files} --outcome score --treatment treated --cap 5 --by-sampled-degree profile.csv -f json`;
  expect((await json(run(line))).network.mean_missing_degree).toBeCloseTo(4, 10);
});

it("reads standard input, gzip, and a column with a comma in its name", async () => {
  const input = gzipSync(nodes.replace("age", '"age, years"'));
  const args = ["estimate", "-", "edges.csv", "--spec", "spec.json", "--controls", "treated,age\\, years", "-fjson"];
  const { coefficients } = await json(workspace().run(args, { input }));
  expect(coefficients[2]).toEqual({ ...estimate(example).coefficients[2], term: "age, years" });
});

it("a bootstrap with no seed reports one that repeats it", async () => {
  const first = await json(workspace().run(`${withSpec} --draws 20 -f json`));
  const inference = { ...example.inference, bootstrap: { draws: 20, seed: first.bootstrap.seed } };
  expect(first).toEqual(estimate({ ...example, inference }));
});

it("correct tells the coefficient's standard error from eta's", async () => {
  const line = "correct --estimate -0.97 --std-error 0.04 --eta 0.21 --missing-std-error 0.02 -f json";
  expect(await json(workspace().run(line))).toEqual(
    correct({ estimate: -0.97, std_error: 0.04, missing: { eta: 0.21, std_error: 0.02 } }),
  );
});

it("render turns a saved result into the format of the file's extension", async () => {
  const { run, read } = workspace();
  expect(await run(`${withSpec} --threshold 0.7 -o result.json`)).toEqual({ code: 0, stdout: "", stderr: "" });
  const result = JSON.parse(read("result.json"));
  for (const [flags, name, options] of [
    ["--digits 3", "table.TEX", { format: "latex", digits: 3 }],
    ["--plot sensitivity --width 500", "plot.svg", { format: "svg", plot: "sensitivity", width: 500 }],
    ["-f csv --table sensitivity", "curve.dat", { format: "csv", table: "sensitivity" }],
  ]) {
    expect((await run(`render result.json ${flags} -o ${name}`)).code).toBe(0);
    expect(read(name)).toBe(await render(result, options));
  }
});

it("warnings reach standard error without spoiling the output, and --strict makes them an exit code", async () => {
  const { run } = workspace();
  const line = "correct --estimate 1 --eta -1.5 -f json";
  for (const [flag, code] of [
    ["", 0],
    ["--strict", 5],
  ]) {
    const ended = await run(`${line} ${flag}`);
    expect(ended).toMatchObject({ code, stderr: expect.stringContaining("Warnings:") });
    expect(JSON.parse(ended.stdout).coefficients[0].estimate).toBe(-2);
  }
});

it.each([
  [`${withSpec} --outcom y`, 2, "Did you mean --outcome?"],
  [`${withSpec} --cap`, 2, "--cap needs a value"],
  [`${withSpec} --cap five`, 2, "sampling.cap"],
  [`${withSpec} --cap 5 --cap 6`, 2, "given twice"],
  ["estimate absent.csv edges.csv --spec spec.json", 2, "Cannot read absent.csv: there is no such file"],
  [`${files} --spec nodes.csv`, 2, "In nodes.csv"],
  [`${withSpec} -o plot.png`, 2, "No format ends in .png"],
  ["render spec.json", 2, "not the JSON result"],
  [`${withSpec} --outcome scor`, 3, "score"],
  [`${withSpec} --cap 3`, 3, "The cap of 3 is exceeded"],
  [`${withSpec} --draws 100000000`, 4, "MAX_"],
  // The output is checked first: the input here is absent too.
  ["estimate absent.csv -o absent/table.tex", 1, "Cannot write absent/table.tex"],
])("%s exits with %i", async (line, code, words) => {
  const ended = await workspace().run(line);
  expect(ended).toEqual({ code, stdout: "", stderr: expect.stringContaining(words) });
  expect(ended.stderr).not.toMatch(/^\s+at /m);
});

it("the output never replaces an input", async () => {
  const { run, read } = workspace();
  expect(await run(`${withSpec} -o ./nodes.csv`)).toMatchObject({ code: 2, stderr: expect.stringContaining("inputs") });
  expect(read("nodes.csv")).toBe(nodes);
});

it("a reader that stops early is no failure", async () => {
  const { child, ended } = workspace().start("correct --estimate 1 --eta 0.2 --points 1000 -f json");
  child.stdout.destroy();
  expect(await ended).toMatchObject({ code: 0, stderr: "" });
});
