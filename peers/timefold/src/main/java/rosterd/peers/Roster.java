package rosterd.peers;

import ai.timefold.solver.core.api.domain.solution.PlanningEntityCollectionProperty;
import ai.timefold.solver.core.api.domain.solution.PlanningScore;
import ai.timefold.solver.core.api.domain.solution.PlanningSolution;
import ai.timefold.solver.core.api.domain.solution.cloner.SolutionCloner;
import ai.timefold.solver.core.api.score.buildin.hardsoft.HardSoftScore;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The planning solution. */
@PlanningSolution(solutionCloner = Roster.Cloner.class)
public class Roster {
    Input input;
    /** The shifts that moves start from. */
    List<Shift> shifts;
    /** The score calculator's state, which the custom move reads too. Only a working solution has one. */
    Ledger ledger;
    private List<Assignment> assignments = new ArrayList<>();
    private HardSoftScore score;

    /** For Timefold. */
    public Roster() {
    }

    /** Makes an empty roster. The construction heuristic takes the entities in this order: the densest first. */
    Roster(Input input, List<Shift> shifts) {
        this.input = input;
        this.shifts = shifts;
        input.fixtures().forEach(each -> assignments.add(new Assignment(each.index(), new ArrayList<>(), null)));
        for (Shift shift : shifts) {
            for (Option option : shift.options) {
                assignments.get(option.fixture()).candidates.add(shift);
            }
        }
        assignments.removeIf(each -> each.candidates.isEmpty());
        double[] densities = new double[input.fixtures().size()];
        assignments.forEach(each -> densities[each.fixture] = each.density());
        assignments.sort(Comparator.comparingDouble(each -> -densities[each.fixture]));
    }

    @PlanningEntityCollectionProperty
    public List<Assignment> getAssignments() {
        return assignments;
    }

    public void setAssignments(List<Assignment> assignments) {
        this.assignments = assignments;
    }

    @PlanningScore
    public HardSoftScore getScore() {
        return score;
    }

    public void setScore(HardSoftScore score) {
        this.score = score;
    }

    /** Timefold clones at every new best, and its own cloner would use reflection. */
    public static final class Cloner implements SolutionCloner<Roster> {
        @Override
        public Roster cloneSolution(Roster original) {
            Roster clone = new Roster();
            clone.input = original.input;
            clone.shifts = original.shifts;
            clone.score = original.score;
            clone.assignments = new ArrayList<>(original.assignments.size());
            for (Assignment each : original.assignments) {
                clone.assignments.add(new Assignment(each.fixture, each.candidates, each.getShift()));
            }
            return clone;
        }
    }
}
