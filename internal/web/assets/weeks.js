// An operator's hours of work in a week, against their limit and target.

import { el } from "./dom.js";

// The presets' limit, and so the mark for someone who has none.
const USUAL_LIMIT = 48 * 60;

const hours = (minutes) => `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ""}`;

// Short enough for a row: 38:30.
const figure = (minutes) => `${Math.floor(minutes / 60)}${minutes % 60 ? `:${`${minutes % 60}`.padStart(2, 0)}` : ""}`;

const isOver = (week) => week.work_minutes > (week.limit_minutes || USUAL_LIMIT);

export function weekText({ work_minutes: work, limit_minutes: limit, target_minutes: target }) {
  const parts = [`${hours(work)} of work`, limit ? `limit ${hours(limit)}` : "no limit"];
  if (target) parts.push(`target ${hours(target)}`);
  return parts.join(", ");
}

// The figure over a bar that is full at the limit.
export function weekFigure(week) {
  const { work_minutes: work, limit_minutes: limit } = week;
  const bar = el("i");
  bar.style.width = `${Math.min(100, (100 * work) / (limit || USUAL_LIMIT))}%`;
  const text = limit ? `${figure(work)} of ${figure(limit)} h` : `${figure(work)} h`;
  return el("span", isOver(week) ? "week over" : "week", isOver(week) && "! ", text, el("span", "meter", bar));
}
