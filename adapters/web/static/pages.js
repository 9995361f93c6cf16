// Comforts only: every page works without this file.
"use strict";

const one = (selector, within = document) => within.querySelector(selector);
let latestRequest = 0;

/** The answer as a document. Null if none came or a newer request has been made since. */
async function fetched(address, options) {
  const request = ++latestRequest;
  const response = await fetch(address, options).catch(() => null);
  if (response && (!response.ok || response.redirected)) return "refused";
  const html = await response?.text();
  return html && request === latestRequest ? new DOMParser().parseFromString(html, "text/html") : null;
}

async function refreshLive(address) {
  const fresh = await fetched(address);
  if (fresh === "refused") location.reload(); // The whole page says why.
  else if (fresh) one("#live").replaceChildren(...one("#live", fresh).childNodes);
}

function soonAfter(work) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, 150);
  };
}

/** A running job. */
function followProgress() {
  if (!one("[data-stale]")) return;
  setTimeout(() => refreshLive(location.href).then(followProgress), 1000);
}

function enhanceRecordForm(form) {
  // What was checked is no longer what is typed.
  form.addEventListener("input", () => one("#preview")?.remove());
  if (!one("#conditions")) return;

  const judge = async () => {
    const body = new URLSearchParams(new FormData(form));
    const fresh = await fetched("/record/applied/conditions", { method: "POST", body });
    if (fresh?.body) one("#conditions").replaceChildren(...fresh.body.childNodes);
  };
  form.addEventListener("input", soonAfter(judge));
}

/** The payment form: its customer and open invoices follow the numbers, and a click on an invoice fills it in. */
function followOwed(owed) {
  const fields = owed.closest("form").elements;
  const show = soonAfter(async () => {
    const query = new URLSearchParams(["contract", "invoice"].map((name) => [name, fields[name].value]));
    const fresh = await fetched(`${location.pathname}?${query}`);
    if (fresh?.body) owed.replaceChildren(...one("#owed", fresh).childNodes);
  });
  for (const name of ["contract", "invoice"]) fields[name].addEventListener("input", show);
  owed.addEventListener("click", (event) => {
    const picked = event.target.closest("[data-fills]");
    if (!picked) return;
    event.preventDefault();
    const query = new URL(picked.href).searchParams;
    for (const name of ["contract", "invoice", "amount"]) fields[name].value = query.get(name);
    fields.invoice.dispatchEvent(new Event("input", { bubbles: true }));
    fields[fields.date.value ? "amount" : "date"].focus();
  });
}

/** Shows the fields of the chosen tariff or, while none is chosen, of the contract's own. */
function followTariff(form) {
  const show = () => {
    const tariff = one("select[name$=tariff]", form)?.value || form.dataset.tariff;
    for (const field of form.querySelectorAll("[data-tariffs]")) {
      field.hidden = !field.dataset.tariffs.split(" ").includes(tariff);
    }
  };
  show();
  form.addEventListener("input", show);
}

function enhanceKnownAt(form) {
  const [moments, slider] = [one("select", form), one("[type=range]", form)];
  const show = soonAfter(() => {
    const address = `?known_at=${moments.value}`;
    history.replaceState(null, "", address);
    refreshLive(address);
  });
  const followList = () => {
    slider.value = moments.selectedIndex;
    slider.ariaValueText = moments.selectedOptions[0].text;
  };
  slider.max = moments.length - 1;
  slider.parentElement.hidden = false;
  one("button", form).hidden = true;
  followList();
  form.addEventListener("input", (event) => {
    if (event.target === slider) moments.selectedIndex = slider.value;
    followList();
    show();
  });
}

/** A row or column copied from a spreadsheet fills the twelve months. */
function pasteMonths(event) {
  const inputs = [...event.currentTarget.querySelectorAll("input")];
  const values = event.clipboardData.getData("text").trim().split(/\s+/);
  if (values.length < 2) return;
  event.preventDefault();
  inputs.slice(inputs.indexOf(event.target)).forEach((input, n) => (input.value = values[n] ?? input.value));
  event.target.dispatchEvent(new Event("input", { bubbles: true }));
}

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") one(".menu[open]")?.removeAttribute("open");
  if (event.key === "/" && one("#find") && !event.target.closest("input, textarea, select")) {
    event.preventDefault();
    one("#find").focus();
  }
});
document.addEventListener("click", (event) => {
  if (!event.target.closest(".menu")) one(".menu[open]")?.removeAttribute("open");
});
document.querySelectorAll("[data-record]").forEach(enhanceRecordForm);
document.querySelectorAll("#owed").forEach(followOwed);
document.querySelectorAll("[data-tariff]").forEach(followTariff);
document.querySelectorAll("[data-known-at]").forEach(enhanceKnownAt);
document.querySelectorAll(".twelve").forEach((months) => months.addEventListener("paste", pasteMonths));
one("[data-focus]")?.focus();
followProgress();
