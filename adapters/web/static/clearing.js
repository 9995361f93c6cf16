// Keys for clearing credits. Tab, Space and Enter do the same without this file.
"use strict";

document.querySelectorAll("[data-keys]").forEach((hint) => (hint.hidden = false));
document.activeElement.closest(".credit")?.scrollIntoView({ block: "nearest" });

document.addEventListener("keydown", (event) => {
  const credit = event.target.closest(".credit");
  if (!credit || event.isComposing || event.ctrlKey || event.altKey || event.metaKey) return;
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (step) {
    const credits = [...document.querySelectorAll(".credit")];
    const next = credits[credits.indexOf(credit) + step];
    next?.querySelector("input:not([type=hidden])").focus();
    next?.scrollIntoView({ block: "nearest" });
    event.preventDefault();
  } else if (/^[1-9]$/.test(event.key) && event.target.type === "checkbox") {
    const candidate = credit.querySelectorAll("[name=invoice]")[event.key - 1];
    candidate?.focus();
    candidate?.click();
  }
});
