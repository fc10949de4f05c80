package rosterd.peers;

import ai.timefold.solver.core.api.score.buildin.hardsoft.HardSoftScore;
import ai.timefold.solver.core.api.score.calculator.IncrementalScoreCalculator;
import java.util.BitSet;

/** The hard score counts broken rules, and the soft score is priority less penalty. */
public final class Calculator implements IncrementalScoreCalculator<Roster, HardSoftScore> {
    private final BitSet changed = new BitSet();
    private final BitSet withoutHours = new BitSet();
    private Ledger ledger;
    private int misplaced;

    @Override
    public void resetWorkingSolution(Roster roster) {
        ledger = new Ledger(roster);
        roster.ledger = ledger;
        misplaced = 0;
        withoutHours.clear();
        changed.clear();
        roster.input.shifts().forEach(shift -> changed.set(ledger.runOf(shift.index)));
    }

    @Override
    public void beforeVariableChanged(Object entity, String variable) {
        count((Assignment) entity, -1);
    }

    @Override
    public void afterVariableChanged(Object entity, String variable) {
        count((Assignment) entity, 1);
    }

    private void count(Assignment assignment, int step) {
        Shift shift = assignment.getShift();
        if (shift == null) {
            return;
        }
        Option option = shift.optionFor(assignment.fixture);
        if (option == null) {
            misplaced += step;
        } else if (step > 0) {
            ledger.add(option);
        } else {
            ledger.remove(option);
        }
        changed.set(ledger.runOf(shift.index));
    }

    @Override
    public HardSoftScore calculateScore() {
        for (int run = changed.nextSetBit(0); run >= 0; run = changed.nextSetBit(run + 1)) {
            withoutHours.set(run, !ledger.hasHours(run));
        }
        changed.clear();
        return HardSoftScore.of(-misplaced - ledger.excess - withoutHours.cardinality(), ledger.value);
    }

    @Override
    public void beforeEntityAdded(Object entity) {
    }

    @Override
    public void afterEntityAdded(Object entity) {
        count((Assignment) entity, 1);
    }

    @Override
    public void beforeEntityRemoved(Object entity) {
        count((Assignment) entity, -1);
    }

    @Override
    public void afterEntityRemoved(Object entity) {
    }
}
