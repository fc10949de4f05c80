// Lists the text that is cut off or spills out, but for that in elements that match the selector.
async (mayBeShortened) => {
  await new Promise((resume) => requestAnimationFrame(() => requestAnimationFrame(resume)));
  const SLACK = 1.5;
  const faults = new Set();
  const root = document.documentElement;
  if (root.scrollWidth > root.clientWidth) faults.add(`the page is ${root.scrollWidth} pixels wide`);
  const isShown = (element) => element.checkVisibility({ visibilityProperty: true, contentVisibilityAuto: true });
  const isStickyColumn = (element) =>
    element && getComputedStyle(element).position === "sticky" && getComputedStyle(element).left === "0px";

  // What is left of a line of text inside all that clips it. A line may be scrolled half out at the top or the foot.
  function fault(line, element) {
    let [left, right] = [Math.max(line.left, 0), Math.min(line.right, root.clientWidth)];
    let cause = "the screen";
    let scrollsDown = false;
    let isLow = false;
    for (let each = element; each !== root; each = each.parentElement) {
      const style = getComputedStyle(each);
      const box = each.getBoundingClientRect();
      const spills = line.left < box.left - SLACK || line.right > box.right + SLACK;
      if (each.matches("button") && style.overflowX === "visible" && spills) return "spills out of its button";
      if (style.overflowX !== "visible") {
        const [from, to] = [box.left + each.clientLeft, box.left + each.clientLeft + each.clientWidth];
        // A box may end just where the screen does.
        const hides = (line.left < from && from > left - SLACK) || (line.right > to && to < right + SLACK);
        if (hides) cause = each.id || each.className;
        [left, right] = [Math.max(left, from), Math.min(right, to)];
        scrollsDown ||= /auto|scroll/.test(style.overflowY);
        isLow ||= !scrollsDown && (line.top < box.top - 3 || line.bottom > box.bottom + 3);
      }
      const column = each.previousElementSibling;
      if (isStickyColumn(column) && column.getBoundingClientRect().right > left) {
        left = column.getBoundingClientRect().right;
        cause = "a sticky column";
      }
      if (style.position === "fixed") break;
    }
    if (right - left <= SLACK) return cause === "the screen" && "lies outside the screen";
    return (isLow && "is cut at the top or the foot") || (right - left < line.width - SLACK && `is cut by ${cause}`);
  }

  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  while (texts.nextNode()) {
    const { parentElement: element, data } = texts.currentNode;
    if (!data.trim() || !isShown(element) || element.closest(mayBeShortened)) continue;
    range.selectNodeContents(texts.currentNode);
    const found = [...range.getClientRects()].map((line) => fault(line, element)).find(Boolean);
    if (found) faults.add(`"${data.trim()}" ${found}`);
  }

  const ruler = new OffscreenCanvas(1, 1).getContext("2d");
  for (const box of [...document.querySelectorAll("select, input[placeholder]")].filter(isShown)) {
    const style = getComputedStyle(box);
    const text = box.selectedOptions?.[0]?.text ?? box.placeholder ?? "";
    const arrow = box.matches("select") ? 16 : 0;
    ruler.font = `${style.fontSize} ${style.fontFamily}`;
    const room = box.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight) - arrow;
    if (ruler.measureText(text).width > room + SLACK) faults.add(`"${text}" does not fit its box`);
  }
  return [...faults];
}
