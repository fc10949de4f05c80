package rosterd.peers;

import ai.timefold.solver.core.api.score.director.ScoreDirector;
import ai.timefold.solver.core.impl.heuristic.move.AbstractMove;
import java.util.List;

/** A move that gives each of some fixtures a shift, or none. */
final class Reassign extends AbstractMove<Roster> {
    private final List<Assignment> assignments;
    private final List<Shift> shifts;

    Reassign(List<Assignment> assignments, List<Shift> shifts) {
        this.assignments = assignments;
        this.shifts = shifts;
    }

    @Override
    public boolean isMoveDoable(ScoreDirector<Roster> director) {
        return true;
    }

    @Override
    protected void doMoveOnGenuineVariables(ScoreDirector<Roster> director) {
        for (int place = 0; place < assignments.size(); place++) {
            Assignment assignment = assignments.get(place);
            director.beforeVariableChanged(assignment, "shift");
            assignment.setShift(shifts.get(place));
            director.afterVariableChanged(assignment, "shift");
        }
    }
}
