package rosterd.peers;

import ai.timefold.solver.core.impl.heuristic.move.Move;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Random;

/**
 * A small ruin and recreate. It forces a fixture into a shift, drops whatever is in the way, fills the room that is
 * left, and offers the dropped fixtures to other shifts. Shifts are full, so a plain change is nearly always illegal.
 * Each move is tried on the ledger and taken back, and Timefold then scores it like any other.
 */
final class Displace implements Iterator<Move<Roster>> {
    /** The chance that a refill passes over a fixture that fits. */
    private static final double SKIPPED = 0.05;
    /** The chance that a fixture which another shift holds is accepted as the one to force. */
    private static final double STEAL = 0.4;
    /** The forced fixture is the densest of this many draws. */
    private static final int DRAWS = 3;
    private static final int ATTEMPTS = 8;

    private final Roster roster;
    private final Ledger ledger;
    private final Random random;
    private final List<Option> dropped = new ArrayList<>();
    private final List<Option> added = new ArrayList<>();

    Displace(Roster roster, Random random) {
        this.roster = roster;
        this.random = random;
        ledger = roster.ledger;
    }

    @Override
    public boolean hasNext() {
        return true;
    }

    @Override
    public Move<Roster> next() {
        dropped.clear();
        added.clear();
        Shift shift = roster.shifts.get(random.nextInt(roster.shifts.size()));
        Option forced = choose(shift);
        Option taken = ledger.held[forced.fixture()];
        if (taken != null) {
            drop(taken);
        }
        int firstInShift = dropped.size();
        Load load = ledger.loads[shift.index];
        makeRoom(load, forced);
        ledger.add(forced);
        added.add(forced);
        boolean legal = makeHours(load, forced);
        if (legal) {
            refill(shift, firstInShift, dropped.size());
            for (Option option : dropped) {
                offer(option, taken);
            }
            if (taken != null) {
                refill(ledger.loads[taken.shift()].shift, 0, 1);
            }
        }
        return takeBack();
    }

    private Option choose(Shift shift) {
        Option option = null;
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            int place = shift.options.length;
            for (int draw = 0; draw < DRAWS; draw++) {
                place = Math.min(place, random.nextInt(shift.options.length));
            }
            option = shift.options[place];
            Option holder = ledger.held[option.fixture()];
            if (holder == null || holder != option && random.nextDouble() < STEAL) {
                break;
            }
        }
        return option;
    }

    private void makeRoom(Load load, Option forced) {
        for (int point = load.firstClash(forced); point >= 0; point = load.firstClash(forced)) {
            Option weakest = null;
            double least = Double.MAX_VALUE;
            for (Option option : load.taken) {
                if (option.from() <= point && point < option.to()) {
                    double density = option.density() * (0.5 + random.nextDouble());
                    if (density < least) {
                        least = density;
                        weakest = option;
                    }
                }
            }
            drop(weakest);
        }
    }

    /** Drops fixtures at the far end of a shift that is too long, or else clears a place for the break. */
    private boolean makeHours(Load load, Option forced) {
        Rules rules = load.shift.rules;
        if (ledger.hasHours(load.shift.index)) {
            return true;
        }
        dropDuring(load, forced, Integer.MIN_VALUE, forced.end() - rules.maxShift());
        dropDuring(load, forced, forced.start() + rules.maxShift(), Integer.MAX_VALUE);
        if (ledger.hasHours(load.shift.index)) {
            return true;
        }
        int pause = rules.breakTotal() + rules.preparation();
        int first = load.taken.get(0).start();
        int start = load.taken.get(random.nextInt(load.taken.size())).end();
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            start = random.nextBoolean() ? start : start - pause;
            boolean inWindow = start >= first + rules.breakEarliest()
                    && start + rules.breakTotal() <= first + rules.breakLatest();
            if (inWindow && !forced.overlaps(start, start + pause)) {
                dropDuring(load, forced, start, start + pause);
                break;
            }
            Option edge = load.taken.get(random.nextInt(load.taken.size()));
            start = random.nextBoolean() ? edge.start() : edge.end();
        }
        return ledger.hasHours(load.shift.index);
    }

    private void dropDuring(Load load, Option forced, int start, int end) {
        for (int place = load.taken.size() - 1; place >= 0; place--) {
            Option option = load.taken.get(place);
            if (option != forced && option.overlaps(start, end)) {
                drop(option);
            }
        }
    }

    /** Fills the shift around the forced fixture and some of those that were dropped. */
    private void refill(Shift shift, int from, int to) {
        int start = added.get(0).start();
        int end = added.get(0).end();
        for (int place = from; place < to; place++) {
            start = Math.min(start, dropped.get(place).start());
            end = Math.max(end, dropped.get(place).end());
        }
        for (Option option : shift.options) {
            if (option.overlaps(start, end) && ledger.held[option.fixture()] == null
                    && ledger.loads[shift.index].firstClash(option) < 0 && random.nextDouble() >= SKIPPED) {
                tryAdd(option);
            }
        }
    }

    /** Offers a dropped fixture to the shift that lost the forced one, and then to all. */
    private void offer(Option option, Option taken) {
        int fixture = option.fixture();
        if (taken != null) {
            tryAdd(ledger.loads[taken.shift()].shift.optionFor(fixture));
        }
        for (Shift shift : ledger.assignments[fixture].candidates) {
            if (ledger.held[fixture] != null) {
                return;
            }
            tryAdd(shift.optionFor(fixture));
        }
    }

    private void tryAdd(Option option) {
        boolean fitted = option != null && ledger.tryAdd(option);
        if (fitted) {
            added.add(option);
        }
    }

    private void drop(Option option) {
        ledger.remove(option);
        dropped.add(option);
    }

    private Move<Roster> takeBack() {
        List<Assignment> assignments = new ArrayList<>();
        List<Shift> shifts = new ArrayList<>();
        for (Option option : dropped) {
            if (ledger.held[option.fixture()] == null) {
                assignments.add(ledger.assignments[option.fixture()]);
                shifts.add(null);
            }
        }
        for (Option option : added) {
            ledger.remove(option);
            Assignment assignment = ledger.assignments[option.fixture()];
            Shift shift = ledger.loads[option.shift()].shift;
            if (assignment.getShift() != shift) {
                assignments.add(assignment);
                shifts.add(shift);
            }
        }
        dropped.forEach(ledger::add);
        return new Reassign(assignments, shifts);
    }
}
