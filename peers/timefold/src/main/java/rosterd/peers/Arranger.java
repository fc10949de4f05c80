package rosterd.peers;

import java.util.List;

/** Finds the legal hours and breaks that end soonest, for a shift with given fixtures. It keeps the last found. */
final class Arranger {
    int start;
    int end;
    /** The start and the end of each part of the break. */
    final int[] breaks;
    int breakLength;
    /** The start and the end of each span in which a part could lie. */
    private final int[] gaps;
    private int gapLength;
    /** Of the starts that have been tried, the one that ends soonest, and its end. */
    private int soonestStart;
    private int soonestEnd;

    Arranger(int mostFixtures) {
        gaps = new int[2 * mostFixtures + 4];
        breaks = new int[gaps.length];
    }

    /** Says whether there are such hours from {@code earliest} on. The fixtures are in order of start. */
    boolean arrange(Shift shift, List<Option> taken, int earliest) {
        Rules rules = shift.rules;
        int last = findGaps(shift, taken);
        int latestStart = Math.min(taken.get(0).start(), shift.end - rules.minShift());
        int earliestStart = Math.max(earliest, last - rules.maxShift());
        if (earliestStart > latestStart) {
            return false;
        }
        breakLength = 0;
        start = Math.max(earliestStart, last - rules.breakAfter());
        end = Math.max(last, start + rules.minShift());
        if (start <= latestStart && rules.minShift() <= rules.breakAfter()) {
            return true;
        }
        // A break after the last fixture lengthens the shift, so it is the last resort.
        return findStart(shift, earliestStart, latestStart, last, gapLength - 2)
                || findStart(shift, earliestStart, latestStart, last, gapLength);
    }

    private int findGaps(Shift shift, List<Option> taken) {
        Rules rules = shift.rules;
        gapLength = 0;
        int busyUntil = shift.start;
        for (int place = 0; place < taken.size(); place++) {
            Option option = taken.get(place);
            if (option.start() - rules.preparation() - busyUntil >= rules.breakPart()) {
                gaps[gapLength++] = busyUntil;
                gaps[gapLength++] = option.start() - rules.preparation();
            }
            busyUntil = Math.max(busyUntil, option.end());
        }
        gaps[gapLength++] = busyUntil;
        gaps[gapLength++] = shift.end;
        return busyUntil;
    }

    /** The room for breaks is piecewise linear in the start, so only the starts at which it bends are tried. */
    private boolean findStart(Shift shift, int earliest, int latest, int last, int usable) {
        Rules rules = shift.rules;
        if (usable == 0) {
            return false;
        }
        soonestEnd = Integer.MAX_VALUE;
        if (tryStart(shift, earliest, last, usable) || tryStart(shift, latest, last, usable)) {
            return true;
        }
        for (int gap = 0; gap < usable; gap += 2) {
            int[] bends = {
                gaps[gap] + rules.breakPart() - rules.breakLatest(),
                gaps[gap + 1] - rules.breakLatest(),
                gaps[gap] - rules.breakEarliest(),
                gaps[gap + 1] - rules.breakPart() - rules.breakEarliest(),
            };
            for (int bend : bends) {
                if (earliest < bend && bend < latest && tryStart(shift, bend, last, usable)) {
                    return true;
                }
            }
        }
        return soonestEnd < Integer.MAX_VALUE && placeBreaks(shift, soonestStart, last, usable);
    }

    /** Says whether the shift can end with its last fixture, which no other start could better. */
    private boolean tryStart(Shift shift, int from, int last, int usable) {
        boolean placed = placeBreaks(shift, from, last, usable);
        if (placed && end < soonestEnd) {
            soonestStart = from;
            soonestEnd = end;
        }
        return placed && end == last;
    }

    private boolean placeBreaks(Shift shift, int from, int last, int usable) {
        Rules rules = shift.rules;
        int windowEnd = from + Math.min(rules.breakLatest(), rules.maxShift());
        int owed = rules.breakTotal();
        start = from;
        end = Math.max(last, from + rules.minShift());
        breakLength = 0;
        for (int gap = 0; gap < usable && owed > 0; gap += 2) {
            int partStart = Math.max(gaps[gap], from + rules.breakEarliest());
            int length = Math.min(Math.min(gaps[gap + 1], windowEnd) - partStart, Math.max(owed, rules.breakPart()));
            if (length > 0 && length >= rules.breakPart()) {
                breaks[breakLength++] = partStart;
                breaks[breakLength++] = partStart + length;
                end = Math.max(end, partStart + length);
                owed -= length;
            }
        }
        return owed <= 0;
    }
}
