/** The two drop zones, and the files that they hold. */
import { offerColumns } from "./form.js";
import { describeFile } from "./service.js";
import { attempt, clearProblem } from "./status.js";

export class Files {
  #chosen = {};
  #latest = {};

  constructor(form) {
    this.form = form;
    for (const zone of form.querySelectorAll(".drop")) this.#listen(zone);
    // A file that misses its zone would replace the page, and with it the form.
    for (const type of ["dragover", "drop"]) {
      window.addEventListener(type, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
    }
  }

  /** The tables that the form now asks for, under a usual name until a file is chosen. */
  get tables() {
    const names = [...this.form.querySelectorAll(".drop:not([hidden])")].map(({ dataset }) => dataset.table);
    return Object.fromEntries(names.map((table) => [table, this.#chosen[table] ?? { name: `${table}.csv` }]));
  }

  /** `url` is where the file can be fetched, if it is the example's. */
  async choose(table, file, url) {
    this.#latest[table] = file;
    this.#show(table, `Reading ${file.name}…`);
    try {
      const { columns, n_rows: rows } = await describeFile(file);
      if (this.#latest[table] !== file) return;
      offerColumns(this.form, table, columns);
      const size = `${rows.toLocaleString("en-US")} rows, ${columns.length.toLocaleString("en-US")} columns`;
      this.#show(table, `${file.name}: ${size}`, { file, url, name: file.name });
    } catch (error) {
      if (this.#latest[table] === file) this.#show(table, `${file.name} could not be read`);
      throw error;
    }
  }

  #show(table, words, chosen) {
    const zone = this.form.querySelector(`[data-table="${table}"]`);
    this.#chosen[table] = chosen;
    zone.classList.toggle("loaded", Boolean(chosen));
    zone.querySelector("output").textContent = words;
    zone.querySelector("input").required = !chosen;
    this.form.dispatchEvent(new Event("input"));
  }

  #listen(zone) {
    const { table } = zone.dataset;
    const input = zone.querySelector("input");
    const take = ([file]) => {
      // An input that kept its file would not report the same one being chosen again.
      input.value = "";
      if (!file) return;
      clearProblem();
      attempt(() => this.choose(table, file));
    };
    offerColumns(this.form, table, []);
    input.addEventListener("change", () => take(input.files));
    zone.addEventListener("dragover", () => zone.classList.add("over"));
    zone.addEventListener("dragleave", () => zone.classList.remove("over"));
    zone.addEventListener("drop", (event) => {
      event.preventDefault();
      zone.classList.remove("over");
      take(event.dataTransfer.files);
    });
  }
}
