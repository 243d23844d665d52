"use strict";

const collator = new Intl.Collator("en", { numeric: true });

function compareCells(a, b) {
  const [x, y] = [a, b].map((text) => Number(text.split(" ± ")[0]));
  return Number.isNaN(x - y) ? collator.compare(a, b) : x - y;
}

for (const header of document.querySelectorAll("table.sortable th")) {
  header.addEventListener("click", () => {
    const before = header.getAttribute("aria-sort");
    const ascending = before ? before === "descending" : header.classList.contains("label");
    for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", ascending ? "ascending" : "descending");
    const body = header.closest("table").tBodies[0];
    const rows = [...body.rows].map((row) => ({ row, text: row.cells[header.cellIndex].textContent.trim().replace(/^–$/, "") }));
    rows.sort((a, b) => (a.text && b.text ? compareCells(a.text, b.text) * (ascending ? 1 : -1) : !a.text - !b.text));
    body.append(...rows.map(({ row }) => row));
  });
}

for (const select of document.querySelectorAll("section select")) {
  const figures = select.closest("section").querySelectorAll("figure");
  const show = () => figures.forEach((figure, i) => (figure.hidden = i !== select.selectedIndex));
  select.addEventListener("change", show);
  select.parentElement.hidden = false;
  show();
}
