package rosterd.peers;

import ai.timefold.solver.core.api.score.buildin.hardsoft.HardSoftScore;
import ai.timefold.solver.core.api.solver.Solver;
import ai.timefold.solver.core.api.solver.SolverFactory;
import ai.timefold.solver.core.config.constructionheuristic.ConstructionHeuristicPhaseConfig;
import ai.timefold.solver.core.config.heuristic.selector.move.factory.MoveIteratorFactoryConfig;
import ai.timefold.solver.core.config.localsearch.LocalSearchPhaseConfig;
import ai.timefold.solver.core.config.localsearch.decider.acceptor.LocalSearchAcceptorConfig;
import ai.timefold.solver.core.config.localsearch.decider.forager.LocalSearchForagerConfig;
import ai.timefold.solver.core.config.score.director.ScoreDirectorFactoryConfig;
import ai.timefold.solver.core.config.solver.EnvironmentMode;
import ai.timefold.solver.core.config.solver.SolverConfig;
import ai.timefold.solver.core.config.solver.termination.TerminationConfig;
import java.util.List;

/** Timefold's configuration. */
final class Tuning {
    private Tuning() {
    }

    static Solver<Roster> solver(double seconds, long seed, int temperature, boolean construct, int enough) {
        LocalSearchPhaseConfig search = new LocalSearchPhaseConfig()
                .withMoveSelectorConfig(
                        new MoveIteratorFactoryConfig().withMoveIteratorFactoryClass(DisplaceFactory.class))
                .withAcceptorConfig(new LocalSearchAcceptorConfig()
                        .withSimulatedAnnealingStartingTemperature("0hard/" + temperature + "soft"))
                .withForagerConfig(new LocalSearchForagerConfig().withAcceptedCountLimit(1));
        TerminationConfig end = new TerminationConfig()
                .withMillisecondsSpentLimit(Math.max(1, Math.round(seconds * 1000)));
        SolverConfig config = new SolverConfig()
                .withSolutionClass(Roster.class)
                .withEntityClasses(Assignment.class)
                .withEnvironmentMode(EnvironmentMode.NO_ASSERT)
                .withRandomSeed(seed)
                .withScoreDirectorFactory(
                        new ScoreDirectorFactoryConfig().withIncrementalScoreCalculatorClass(Calculator.class))
                .withTerminationConfig(end)
                .withPhaseList(construct ? List.of(new ConstructionHeuristicPhaseConfig(), search) : List.of(search));
        Solver<Roster> solver = SolverFactory.<Roster>create(config).buildSolver();
        // Timefold's own limit on the score would also cool the annealing as the score nears it, and so freeze it.
        solver.addEventListener(event -> {
            if (event.getNewBestSolution().getScore().compareTo(HardSoftScore.ofSoft(enough)) >= 0) {
                solver.terminateEarly();
            }
        });
        return solver;
    }
}
