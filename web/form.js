/**
 * A form as a request. A control's name is its field's path ("model/outcome"), and `data-read` says how its text is read.
 * `data-when="a=x,y b=z"` shows a part only while control a is x or y and control b is z.
 */

/** Controls that only choose which others are shown. */
const switches = ["links", "known"];

function parsedOrText(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text.trim();
  }
}

const readers = {
  number: Number,
  json: JSON.parse,
  document: parsedOrText,
  table: (csv) => ({ csv }),
  list: (text) =>
    text
      .split(",")
      .map((item) => item.trim())
      .filter(Boolean)
      .map((item) => (String(Number(item)) === item ? Number(item) : item)),
};

/** Hides the parts that do not apply, and takes their controls out of the request and of validation. */
export function showRelevant(form) {
  for (const part of form.querySelectorAll("[data-when]")) {
    const conditions = part.dataset.when.split(" ").map((condition) => condition.split("="));
    part.hidden = !conditions.every(([name, values]) => values.split(",").includes(form.elements[name].value));
  }
  for (const control of form.elements) control.disabled = Boolean(control.closest("[data-when][hidden]"));
}

function fieldOf(control) {
  if (control.type === "fieldset") {
    const ticked = [...control.querySelectorAll(":checked")].map(({ value }) => value);
    return ticked.length > 0 ? ticked : undefined;
  }
  if (control.value === "") return undefined;
  return readers[control.dataset.read ?? control.type]?.(control.value) ?? control.value;
}

/** The filled-in fields, as pairs of a path and a value. */
export const fieldsOf = (form) =>
  [...form.elements]
    .filter(({ name, disabled }) => name && !disabled && !switches.includes(name))
    .map((control) => [control.name, fieldOf(control)])
    .filter(([, value]) => value !== undefined);

export function nested(fields) {
  const request = {};
  for (const [path, value] of fields) {
    const keys = path.split("/");
    let block = request;
    for (const key of keys.slice(0, -1)) {
      block[key] ??= {};
      block = block[key];
    }
    block[keys.at(-1)] = value;
  }
  return request;
}

/** Sets the controls that `request` has fields for. */
export function fill(form, request, prefix = "") {
  for (const [key, value] of Object.entries(request)) {
    const control = form.elements[prefix + key];
    if (!control) fill(form, value, `${prefix}${key}/`);
    else if (control.type !== "fieldset") control.value = value;
    else for (const box of control.elements) box.checked = value.includes(box.value);
  }
  showRelevant(form);
}

function listChoices(fieldset, columns) {
  const ticked = fieldOf(fieldset) ?? [];
  const choices = Object.assign(document.createElement("div"), { className: "choices" });
  for (const value of columns) {
    const box = Object.assign(document.createElement("input"), {
      type: "checkbox",
      value,
      checked: ticked.includes(value),
    });
    choices.appendChild(document.createElement("label")).append(box, value);
  }
  fieldset.replaceChildren(fieldset.querySelector("legend"), choices);
}

function listOptions(select, columns) {
  const { value, dataset, required } = select;
  select.replaceChildren(
    new Option(required ? "choose…" : "none", ""),
    ...columns.map((name) => new Option(name, name)),
  );
  select.value = [value, dataset.guess].find((name) => columns.includes(name)) ?? "";
}

/** Offers a table's columns in every list that draws on it, and keeps the choices that still exist. */
export function offerColumns(form, table, columns) {
  const distinct = [...new Set(columns)].filter(Boolean);
  for (const list of form.querySelectorAll(`[data-columns="${table}"]`))
    (list.type === "fieldset" ? listChoices : listOptions)(list, distinct);
}

/** Marks the controls that a refusal points at. */
export function markFaults(form, pointers) {
  for (const control of form.elements) {
    const isAtFault = control.name && pointers.some((pointer) => `${pointer}/`.startsWith(`/${control.name}/`));
    control.ariaInvalid = isAtFault ? "true" : null;
    if (isAtFault) control.closest("details")?.setAttribute("open", "");
  }
}
