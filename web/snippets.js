/** One request as code that runs: curl, R and Python. A key is always read from NETSPILL_KEY, never written out. */

const text = JSON.stringify;
const shell = (word) => (/^[\w=@./:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

const languages = {
  r: {
    assign: " = ",
    boolean: (value) => (value ? "TRUE" : "FALSE"),
    list: (items) => `c(${items})`,
    table: (csv) => `read.csv(text = ${text(csv)})`,
    document: (json) => `jsonlite::parse_json(${text(json)})`,
    example: (url) => `read.csv(${text(url)})`,
  },
  python: {
    assign: "=",
    boolean: (value) => (value ? "True" : "False"),
    list: (items) => `[${items}]`,
    table: (csv) => `pd.read_csv(io.StringIO(${text(csv)}))`,
    document: (json) => `json.loads(${text(json)})`,
    example: (url) => `pd.read_csv(${text(url)})`,
  },
};

function literal(value, language) {
  if (typeof value === "boolean") return language.boolean(value);
  if (Array.isArray(value)) return language.list(value.map((item) => literal(item, language)).join(", "));
  if (typeof value !== "object" || value === null) return text(value);
  return "csv" in value ? language.table(value.csv) : language.document(text(value));
}

/** The items, with commas between them, in as few lines as the page has room for. */
function packed(items, indent) {
  const lines = [];
  for (const item of items) {
    if (lines.length > 0 && lines.at(-1).length + item.length < 76) lines[lines.length - 1] += `, ${item}`;
    else lines.push(indent + item);
  }
  return lines.join(",\n");
}

/** The clients name an argument after its field. In a correction, `std_error` is taken by the coefficient's. */
function argumentsOf({ fields, tables, verb }, language, indent) {
  const nameOf = (path) =>
    verb === "correct" && path === "missing/std_error" ? "missing_std_error" : path.split("/").at(-1);
  const named = fields.map(([path, value]) => nameOf(path) + language.assign + literal(value, language));
  return `(\n${packed([...Object.keys(tables), ...named], indent)}\n)`;
}

/** A user's file goes by its path, so that the service reads it as it did here. read.csv would round a long id. */
const tableOf = ({ name, url }, language) => (url ? language.example(url) : text(name));

function blockOf([name, value]) {
  const head = `    ${text(name)}: `;
  if (typeof value !== "object") return head + text(value);
  const fields = Object.entries(value).map(([field, inner]) => `${text(field)}: ${text(inner)}`);
  const line = `${head}{${fields.join(", ")}}`;
  return line.length < 78 ? line : `${head}{\n${packed(fields, "      ")}\n    }`;
}

function curl({ path, spec, tables }, base, hasKey) {
  // curl gives commas, semicolons and quotes in a file's name a meaning, unless the name is quoted for it too.
  const upload = (name) => (/^[\w.-]+$/.test(name) ? name : `"${name.replace(/["\\]/g, "\\$&")}"`);
  const files = Object.entries(tables).map(([table, { name }]) => `-F ${shell(`${table}=@${upload(name)}`)}`);
  const json = `{\n${Object.entries(spec).map(blockOf).join(",\n")}\n  }`;
  const parts = [
    `curl ${shell(`${base}/${path}?format=text`)}`,
    ...(hasKey ? ['-H "Authorization: Bearer $NETSPILL_KEY"'] : []),
    ...(spec.inference?.bootstrap ? ["-H 'Prefer: wait=600'"] : []),
    ...(files.length > 0
      ? [files.join(" "), `--form-string ${shell(`spec=${json}`)}`]
      : ["-H 'Content-Type: application/json'", `-d ${shell(json)}`]),
  ];
  const downloads = Object.values(tables).flatMap(({ name, url }) => (url ? [`curl -so ${name} ${shell(url)}`] : []));
  return [...downloads, parts.join(" \\\n  ")];
}

const keyNote = (hasKey) => (hasKey ? ["# The key is read from the environment variable NETSPILL_KEY."] : []);

const r = (request, base, hasKey) => [
  ...keyNote(hasKey),
  `Sys.setenv(NETSPILL_URL = ${text(base)})`,
  `source(${text(`${base}/clients/netspill.R`)})`,
  ...Object.entries(request.tables).map(([name, table]) => `${name} <- ${tableOf(table, languages.r)}`),
  `fit <- netspill_${request.verb}${argumentsOf(request, languages.r, "  ")}`,
  "summary(fit)",
];

function python(request, base, hasKey) {
  const body = [
    ...Object.entries(request.tables).map(([name, table]) => `${name} = ${tableOf(table, languages.python)}`),
    `fit = netspill.${request.verb}${argumentsOf(request, languages.python, "    ")}`,
    "print(fit.summary())",
  ];
  const uses = (call) => body.some((line) => line.includes(call));
  const imports = { "io.StringIO(": "io", "json.loads(": "json", "pd.read_": "pandas as pd" };
  return [
    ...keyNote(hasKey),
    `# Once: curl -O ${base}/clients/netspill.py`,
    ...[
      "os",
      ...Object.keys(imports)
        .filter(uses)
        .map((call) => imports[call]),
      "netspill",
    ].map((name) => `import ${name}`),
    "",
    `os.environ["NETSPILL_URL"] = ${text(base)}`,
    ...body,
  ];
}

/** `base` is the service's address, without a final slash. */
export const snippetsOf = (request, base, hasKey) =>
  Object.entries({ curl, r, python }).map(([name, write]) => [name, write(request, base, hasKey).join("\n")]);
