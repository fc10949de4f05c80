package rosterd.peers;

import java.io.IOException;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The program that compare/timefold.py runs. */
public final class Main {
    private Main() {
    }

    /**
     * Reads a problem from standard input. Prints the seconds taken, the method, and a line for each shift.
     *
     * @param arguments the seconds allowed, the seed, the seconds of warming up, and a value to stop at
     * @throws IOException where the input cannot be read
     */
    public static void main(String[] arguments) throws IOException {
        Input input = Input.read(System.in);
        if (input.shifts().isEmpty()) {
            System.out.println("0\nnothing to assign");
            return;
        }
        long seed = Long.parseLong(arguments[1]);
        int enough = Integer.parseInt(arguments[3]);
        new Search(input, Double.parseDouble(arguments[2]), -seed, enough).run();

        Search search = new Search(input, Double.parseDouble(arguments[0]), seed, enough);
        long began = System.nanoTime();
        Roster roster = search.run();
        System.out.println((System.nanoTime() - began) / 1e9);
        System.out.println(search.halved ? "two halves" : "two seeds");
        Ledger ledger = new Ledger(roster);
        for (Load load : ledger.loads) {
            if (!load.taken.isEmpty()) {
                System.out.println(describe(ledger, load));
            }
        }
    }

    /** Gives the shift's index and hours, its breaks, and its fixtures. */
    private static String describe(Ledger ledger, Load load) {
        boolean legal = ledger.arrangeUpTo(load.shift.index);
        if (!legal) {
            throw new IllegalStateException("shift " + load.shift.index + " has no legal hours");
        }
        Arranger hours = ledger.arranger;
        return String.join(";",
                words(IntStream.of(load.shift.index, hours.start, hours.end)),
                words(Arrays.stream(hours.breaks, 0, hours.breakLength)),
                words(load.taken.stream().mapToInt(Option::fixture)));
    }

    private static String words(IntStream numbers) {
        return numbers.mapToObj(Integer::toString).collect(Collectors.joining(" "));
    }
}
