const collator = new Intl.Collator(undefined, { numeric: true });
for (const header of document.querySelectorAll("th")) {
  header.addEventListener("click", () => {
    const body = header.closest("table").tBodies[0];
    const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const text = (row) => row.cells[header.cellIndex].textContent;
    const number = (row) => Number(text(row).replace("inf", "Infinity"));
    const order = header.classList.contains("number")
      ? (a, b) => number(a) - number(b) || 0
      : (a, b) => collator.compare(text(a), text(b));
    for (const other of header.parentNode.children) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    body.append(...[...body.rows].sort((a, b) => sign * order(a, b)));
  });
}
