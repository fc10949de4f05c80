package rosterd.peers;

import ai.timefold.solver.core.api.domain.entity.PlanningEntity;
import ai.timefold.solver.core.api.domain.valuerange.ValueRangeProvider;
import ai.timefold.solver.core.api.domain.variable.PlanningVariable;
import java.util.List;

/** The planning entity: a fixture, and the shift that watches it, if any. */
@PlanningEntity
public class Assignment {
    int fixture;
    List<Shift> candidates;
    private Shift shift;

    /** For Timefold. */
    public Assignment() {
    }

    Assignment(int fixture, List<Shift> candidates, Shift shift) {
        this.fixture = fixture;
        this.candidates = candidates;
        this.shift = shift;
    }

    @ValueRangeProvider
    public List<Shift> getCandidates() {
        return candidates;
    }

    @PlanningVariable(allowsUnassigned = true)
    public Shift getShift() {
        return shift;
    }

    public void setShift(Shift shift) {
        this.shift = shift;
    }

    double density() {
        return candidates.stream().mapToDouble(each -> each.optionFor(fixture).density()).max().orElseThrow();
    }
}
