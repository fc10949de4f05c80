package rosterd.peers;

import java.util.Comparator;
import java.util.List;

/** The planning value: an availability, whose hours and breaks follow from the fixtures that it is given. */
public final class Shift {
    final int index;
    final int operator;
    final int start;
    final int end;
    final Rules rules;
    /** The densest first. */
    final Option[] options;
    /** How many distinct starts the options have. Load and groups can rise nowhere else. */
    final int points;
    private final Option[] byFixture;
    private final int firstFixture;

    Shift(int index, int operator, int start, int end, Rules rules, List<Option> options) {
        this.index = index;
        this.operator = operator;
        this.start = start;
        this.end = end;
        this.rules = rules;
        this.options = options.stream().sorted(Comparator.comparingDouble(o -> -o.density())).toArray(Option[]::new);
        points = options.stream().mapToInt(Option::to).max().orElseThrow();
        firstFixture = options.get(0).fixture();
        byFixture = new Option[options.get(options.size() - 1).fixture() - firstFixture + 1];
        for (Option option : options) {
            byFixture[option.fixture() - firstFixture] = option;
        }
    }

    /** Gives null where the shift cannot take the fixture. */
    Option optionFor(int fixture) {
        int place = fixture - firstFixture;
        return place < 0 || place >= byFixture.length ? null : byFixture[place];
    }
}
