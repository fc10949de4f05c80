package rosterd.peers;

import java.util.Arrays;
import java.util.List;

/** Who watches what, with the totals that the score needs. */
final class Ledger {
    final Input input;
    final Load[] loads;
    /** By fixture, and null where it is unassigned. */
    final Option[] held;
    final Assignment[] assignments;
    final Arranger arranger;
    int value;
    int excess;
    /** By shift: the first of the run of shifts that rest ties together. */
    private final int[] firstShift;
    /** By shift, and one past the last: whether it is the first of its run. */
    private final boolean[] opensRun;

    Ledger(Roster roster) {
        input = roster.input;
        List<Shift> shifts = input.shifts();
        int groups = input.fixtures().stream().mapToInt(Fixture::group).max().orElse(0) + 1;
        loads = shifts.stream().map(shift -> new Load(shift, input.bandwidth(), groups)).toArray(Load[]::new);
        held = new Option[input.fixtures().size()];
        assignments = new Assignment[held.length];
        arranger = new Arranger(held.length);
        firstShift = new int[shifts.size()];
        opensRun = new boolean[shifts.size() + 1];
        Arrays.fill(opensRun, true);
        for (Shift shift : shifts) {
            Shift before = shifts.get(Math.max(0, shift.index - 1));
            opensRun[shift.index] = before == shift
                    || before.operator != shift.operator
                    || before.end + shift.rules.rest() <= shift.start;
            firstShift[shift.index] = opensRun[shift.index] ? shift.index : firstShift[before.index];
        }
        for (Assignment each : roster.getAssignments()) {
            assignments[each.fixture] = each;
            if (each.getShift() != null) {
                add(each.getShift().optionFor(each.fixture));
            }
        }
    }

    void add(Option option) {
        Load load = loads[option.shift()];
        excess -= load.excess();
        load.add(option);
        excess += load.excess();
        value += option.value();
        held[option.fixture()] = option;
    }

    void remove(Option option) {
        Load load = loads[option.shift()];
        excess -= load.excess();
        load.remove(option);
        excess += load.excess();
        value -= option.value();
        held[option.fixture()] = null;
    }

    /** Gives the first of the run of shifts that rest ties to this one. */
    int runOf(int shift) {
        return firstShift[shift];
    }

    /** Says whether the shift and those tied to it have legal hours. */
    boolean hasHours(int shift) {
        int last = shift;
        while (!opensRun[last + 1]) {
            last++;
        }
        return arrangeUpTo(last);
    }

    /** Arranges the run up to this shift. Each ends as soon as it can, which leaves the most to the next. */
    boolean arrangeUpTo(int last) {
        int rested = Integer.MIN_VALUE;
        for (int index = firstShift[last]; index <= last; index++) {
            Load load = loads[index];
            if (load.taken.isEmpty()) {
                continue;
            }
            if (!arranger.arrange(load.shift, load.taken, Math.max(rested, load.shift.start))) {
                return false;
            }
            rested = arranger.end + load.shift.rules.rest();
        }
        return true;
    }

    /** Adds the option if its fixture is free and the shift stays legal. */
    boolean tryAdd(Option option) {
        Load load = loads[option.shift()];
        if (held[option.fixture()] != null || load.firstClash(option) >= 0) {
            return false;
        }
        load.list(option);
        boolean legal = hasHours(option.shift());
        load.unlist(option);
        if (legal) {
            add(option);
        }
        return legal;
    }
}
