// Says where to click on an element, or where and how far to scroll first. It changes nothing.
async (selector) => {
  await new Promise((resume) => requestAnimationFrame(() => setTimeout(resume, 15)));
  const element = document.querySelector(selector);
  if (!element?.checkVisibility({ visibilityProperty: true })) return { Obstacle: "it is not shown" };
  if (element.disabled) return { Obstacle: "it is disabled" };
  const box = element.getBoundingClientRect();
  const Y = box.top + box.height / 2;
  for (const share of [0.5, 0.25, 0.75, 0.1, 0.9, 0.02, 0.98]) {
    const X = box.left + share * box.width;
    if (element.contains(document.elementFromPoint(X, Y))) return { X, Y };
  }
  const scrolls = (each) =>
    /auto|scroll/.test(getComputedStyle(each).overflow) &&
    (each.scrollHeight > each.clientHeight || each.scrollWidth > each.clientWidth);
  let scroller = element.parentElement;
  while (scroller && !scrolls(scroller)) scroller = scroller.parentElement;
  const Obstacle = `it lies outside the screen, or under ${document.elementFromPoint(box.left, Y)?.className}`;
  if (!scroller) return { Obstacle };
  const frame = scroller.getBoundingClientRect();
  const middle = { X: frame.left + frame.width / 2, Y: frame.top + frame.height / 2 };
  const across = box.left + box.width / 2 - middle.X;
  const isSticky = getComputedStyle(element).position === "sticky";
  const Right = !isSticky && Math.abs(across) > frame.width / 5 ? across : 0;
  return { ...middle, Right, Down: Y - middle.Y, Obstacle };
}
