package rosterd.peers;

import ai.timefold.solver.core.api.solver.Solver;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;

/**
 * One run on two threads. Timefold's free edition gives a solver one thread, so two solvers run side by side.
 * On a short problem they differ in seed, and the better wins. A long one is cut in two halves by time, and the
 * shifts around the cut are then solved again.
 */
final class Search {
    private static final int LONG_MINUTES = 48 * 60;
    private static final double HALVES_SHARE = 0.85;
    private static final int TEMPERATURE = 20;
    private static final int CUT_TEMPERATURE = 10;

    final boolean halved;
    private final Input input;
    private final int enough;
    private final List<Shift> byStart;
    private final List<Solver<Roster>> first;
    private final List<Solver<Roster>> second;

    /** Builds the solvers, which the time limit does not cover. */
    Search(Input input, double seconds, long seed, int enough) {
        this.input = input;
        this.enough = enough;
        byStart = input.shifts().stream().sorted(Comparator.comparingInt(shift -> shift.start)).toList();
        halved = byStart.get(byStart.size() - 1).start - byStart.get(0).start > LONG_MINUTES;
        double share = halved ? HALVES_SHARE : 1;
        first = pair(seconds * share, seed, TEMPERATURE, true);
        second = pair(seconds * (1 - share), seed, CUT_TEMPERATURE, false);
    }

    Roster run() {
        if (!halved) {
            return better(solveBoth(first, thread -> new Roster(input, byStart)));
        }
        int middle = byStart.size() / 2;
        List<List<Shift>> halves = List.of(byStart.subList(0, middle), byStart.subList(middle, byStart.size()));
        List<Roster> parts = solveBoth(first, thread -> new Roster(input, halves.get(thread)));
        int from = byStart.get(middle).start;
        int to = halves.get(0).stream().mapToInt(shift -> shift.end).max().orElseThrow();
        Roster joined = join(parts);
        joined.shifts = byStart.stream().filter(shift -> shift.end >= from && shift.start <= to).toList();
        return joined.shifts.isEmpty() ? joined : better(solveBoth(second, thread -> joined));
    }

    /** Keeps each assignment that is still legal: the halves may share a fixture, or break a rest between them. */
    private Roster join(List<Roster> parts) {
        Roster joined = new Roster(input, byStart);
        Ledger ledger = new Ledger(joined);
        for (Roster part : parts) {
            for (Assignment each : part.getAssignments()) {
                boolean kept = each.getShift() != null && ledger.tryAdd(each.getShift().optionFor(each.fixture));
                if (kept) {
                    ledger.assignments[each.fixture].setShift(each.getShift());
                }
            }
        }
        return joined;
    }

    private List<Solver<Roster>> pair(double seconds, long seed, int temperature, boolean construct) {
        return List.of(
                Tuning.solver(seconds, 2 * seed, temperature, construct, enough),
                Tuning.solver(seconds, 2 * seed + 1, temperature, construct, enough));
    }

    private static List<Roster> solveBoth(List<Solver<Roster>> solvers, IntFunction<Roster> start) {
        CompletableFuture<Roster> other = CompletableFuture.supplyAsync(() -> solvers.get(1).solve(start.apply(1)));
        return List.of(solvers.get(0).solve(start.apply(0)), other.join());
    }

    private static Roster better(List<Roster> rosters) {
        return rosters.stream().max(Comparator.comparing(Roster::getScore)).orElseThrow();
    }
}
