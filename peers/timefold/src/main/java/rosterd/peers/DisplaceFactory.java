package rosterd.peers;

import ai.timefold.solver.core.api.score.director.ScoreDirector;
import ai.timefold.solver.core.impl.heuristic.move.Move;
import ai.timefold.solver.core.impl.heuristic.selector.move.factory.MoveIteratorFactory;
import java.util.Iterator;
import java.util.Random;

/** Offers {@link Displace} to Timefold as a custom move. */
public final class DisplaceFactory implements MoveIteratorFactory<Roster, Move<Roster>> {
    @Override
    public long getSize(ScoreDirector<Roster> director) {
        return director.getWorkingSolution().getAssignments().size();
    }

    @Override
    public Iterator<Move<Roster>> createOriginalMoveIterator(ScoreDirector<Roster> director) {
        throw new UnsupportedOperationException("these moves come only in random order");
    }

    @Override
    public Iterator<Move<Roster>> createRandomMoveIterator(ScoreDirector<Roster> director, Random random) {
        return new Displace(director.getWorkingSolution(), random);
    }
}
