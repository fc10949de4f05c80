package rosterd.peers;

import java.util.ArrayList;
import java.util.List;

/** The fixtures of one shift, and the bandwidth and groups that they take at each of its points. */
final class Load {
    final Shift shift;
    /** In order of start. */
    final List<Option> taken = new ArrayList<>();
    private final int bandwidth;
    private final int[] used;
    private final int[] groups;
    private final byte[][] running;
    private int excess;

    Load(Shift shift, int bandwidth, int groupCount) {
        this.shift = shift;
        this.bandwidth = bandwidth;
        used = new int[shift.points];
        groups = new int[shift.points];
        running = new byte[groupCount][shift.points];
    }

    /** Gives the number of points with too much load or too many groups. */
    int excess() {
        return excess;
    }

    void add(Option option) {
        list(option);
        count(option, 1);
    }

    void remove(Option option) {
        unlist(option);
        count(option, -1);
    }

    /** Puts the option among the fixtures without counting its load, which is enough to try the hours. */
    void list(Option option) {
        int place = taken.size();
        while (place > 0 && taken.get(place - 1).start() > option.start()) {
            place--;
        }
        taken.add(place, option);
    }

    void unlist(Option option) {
        int place = 0;
        while (taken.get(place) != option) {
            place++;
        }
        taken.remove(place);
    }

    /** Gives the first point at which there is no room for the option, or -1. */
    int firstClash(Option option) {
        for (int point = option.from(); point < option.to(); point++) {
            if (used[point] + option.load() > bandwidth || lacksGroup(option, point)) {
                return point;
            }
        }
        return -1;
    }

    boolean lacksGroup(Option option, int point) {
        return groups[point] >= shift.rules.maxGroups() && running[option.group()][point] == 0;
    }

    private void count(Option option, int step) {
        byte[] ofGroup = running[option.group()];
        for (int point = option.from(); point < option.to(); point++) {
            excess -= excessAt(point);
            used[point] += step * option.load();
            groups[point] -= ofGroup[point] == 0 ? 0 : 1;
            ofGroup[point] += (byte) step;
            groups[point] += ofGroup[point] == 0 ? 0 : 1;
            excess += excessAt(point);
        }
    }

    private int excessAt(int point) {
        return used[point] > bandwidth || groups[point] > shift.rules.maxGroups() ? 1 : 0;
    }
}
