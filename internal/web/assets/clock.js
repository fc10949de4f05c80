// Times are minutes since 1970 in UTC. A Clock shows them in one zone.

export const DAY = 1440;

const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

export const minute = (text) => Date.parse(text) / 60000;

export const spanOf = ({ start, end }) => ({ start: minute(start), end: minute(end) });

export const overlaps = (a, b) => a.start < b.end && b.start < a.end;

export const holds = (span, at) => span.start <= at && at < span.end;

export class Clock {
  #format;
  #offsets = new Map();

  // Takes the first of the zones that this browser knows.
  constructor(...zones) {
    for (const timeZone of [...zones.filter(Boolean), "UTC"]) {
      try {
        this.#format = new Intl.DateTimeFormat("en-GB", { timeZone, timeZoneName: "longOffset" });
        this.zone = timeZone;
        return;
      } catch {
        continue;
      }
    }
  }

  // Clocks change on a quarter of an hour, so one look-up serves all of it.
  offset(at) {
    const quarter = Math.floor(at / 15);
    if (!this.#offsets.has(quarter)) {
      const [, sign, hours, minutes] = /GMT([+−-])(\d\d):(\d\d)/.exec(this.#format.format(quarter * 15 * 60000)) ?? [
        0,
        "+",
        0,
        0,
      ];
      this.#offsets.set(quarter, (sign === "+" ? 1 : -1) * (60 * hours + Number(minutes)));
    }
    return this.#offsets.get(quarter);
  }

  #wall(at) {
    return new Date((at + this.offset(at)) * 60000);
  }

  time(at) {
    return this.#wall(at).toISOString().slice(11, 16);
  }

  // Such as 2027-03-02.
  date(at) {
    return this.#wall(at).toISOString().slice(0, 10);
  }

  weekday(at) {
    return WEEKDAYS[this.#wall(at).getUTCDay()];
  }

  dayOfMonth(at) {
    return this.#wall(at).getUTCDate();
  }

  day(at) {
    return `${this.weekday(at)} ${this.dayOfMonth(at)} ${MONTHS[this.#wall(at).getUTCMonth()]}`;
  }

  hours({ start, end }) {
    const [last, until] = this.time(end) === "00:00" ? [end - 1, "24:00"] : [end, this.time(end)];
    return `${this.time(start)}–${last - start >= DAY ? `${this.day(last)} ` : ""}${until}`;
  }

  span(span) {
    return `${this.day(span.start)} ${this.hours(span)}`;
  }

  // The last instant up to this one at which the wall clock shows a multiple of step.
  floor(at, step) {
    return at - ((at + this.offset(at)) % step);
  }

  // Such instants, from before the span to after it. A day may have 23 or 25 hours.
  ticks({ start, end }, step) {
    const ticks = [];
    for (let at = this.floor(Math.floor(start) - step, step); !(ticks.at(-1) >= end);) {
      const guess = this.floor(at, step) + step;
      const moved = step > 60 ? guess + this.offset(at) - this.offset(guess) : guess;
      at = moved > at && this.offset(moved) === this.offset(guess) ? moved : guess;
      ticks.push(at);
    }
    return ticks;
  }
}
