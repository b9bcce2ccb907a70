// Moves through the editor's tables, and changes their rows, from the keyboard.

/**
 * @param {Element | null} row
 * @param {number} column
 * @returns {boolean} whether there was such a row
 */
function focusCell(row, column) {
  const control = row?.children[column]?.querySelector("input, select");
  if (control instanceof HTMLElement) control.focus();
  if (control instanceof HTMLInputElement) control.select();
  return row !== null;
}

/**
 * @param {KeyboardEvent} event
 * @param {(action: string) => unknown} act
 */
export function onTableKey(event, act) {
  const { target, key } = event;
  if (!(target instanceof Element) || !target.matches(".grid :is(input, select)")) return;
  const cell = target.closest("td");
  const row = target.closest("tr");
  const table = target.closest(".rows");
  if (!cell || !row || !table) return;
  // In a list of choices the arrows choose.
  const arrow = target instanceof HTMLInputElement ? key : "";
  if (arrow === "ArrowUp") {
    focusCell(row.previousElementSibling, cell.cellIndex);
  } else if (arrow === "ArrowDown") {
    focusCell(row.nextElementSibling, cell.cellIndex);
  } else if (key === "Enter") {
    if (!focusCell(row.nextElementSibling, cell.cellIndex)) act(`add:${table.id}`);
  } else if (key === "d" && (event.ctrlKey || event.metaKey)) {
    act(`duplicate:${row.id}`);
  } else if (key === "Delete" && event.altKey) {
    act(`remove:${row.id}`);
  } else {
    return;
  }
  event.preventDefault();
}
