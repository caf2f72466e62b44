"use strict";
(() => {
  const bar = document.getElementById("filters");
  if (!bar) return;
  const search = document.getElementById("search");
  const filters = [...bar.querySelectorAll("select")];
  const sections = [...document.querySelectorAll("section.filtered")].map((section) => ({
    section,
    counter: section.querySelector("output"),
    rows: [...section.querySelectorAll("[data-search]")],
  }));

  // As the audit reads a typed name. A pasted one often has bidi marks around it.
  const normalise = (text) =>
    text.replace(/[\u061C\u200E\u200F\u202A-\u202E\u2066-\u2069]/g, "").trim().toLowerCase().normalize("NFC").replace(/\.$/, "");

  const update = () => {
    const text = normalise(search.value);
    const chosen = filters.filter((filter) => filter.value !== "");
    const isSearch = text !== "" || chosen.length > 0;
    const fits = (row) =>
      row.dataset.search.includes(text) &&
      chosen.every((filter) => row.dataset[filter.dataset.filter]?.split("\n").includes(filter.value));
    for (const { section, counter, rows } of sections) {
      for (const row of rows) row.hidden = !fits(row);
      const shown = rows.filter((row) => !row.hidden).length;
      section.classList.toggle("searched", isSearch);
      counter.textContent = isSearch ? `${shown} of ${rows.length} match` : `${rows.length}`;
    }
  };

  bar.addEventListener("input", update);
  bar.hidden = false;
  update();
})();
