package rosterd.peers;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntSupplier;

/** The problem, as compare/timefold.py writes it. Shifts are by operator and then by start, and fixtures by start. */
record Input(int bandwidth, List<Fixture> fixtures, List<Shift> shifts) {
    static Input read(InputStream stream) throws IOException {
        String text = new String(stream.readAllBytes(), StandardCharsets.US_ASCII);
        IntSupplier next = Arrays.stream(text.split(" ")).mapToInt(Integer::parseInt).iterator()::nextInt;
        Input input = new Input(next.getAsInt(), new ArrayList<>(), new ArrayList<>());
        int fixtures = next.getAsInt();
        for (int index = 0; index < fixtures; index++) {
            input.fixtures.add(new Fixture(index, next.getAsInt(), next.getAsInt(), next.getAsInt()));
        }
        int shifts = next.getAsInt();
        for (int index = 0; index < shifts; index++) {
            int[] head = take(next, 3);
            int[] r = take(next, 10);
            Rules rules = new Rules(r[0], r[1], r[2], r[3], r[4], r[5], r[6], r[7], r[8], r[9]);
            input.shifts.add(new Shift(index, head[0], head[1], head[2], rules, input.readOptions(index, next)));
        }
        return input;
    }

    private List<Option> readOptions(int shift, IntSupplier next) {
        int[][] rows = new int[next.getAsInt()][];
        Arrays.setAll(rows, row -> take(next, 3));
        int[] points = Arrays.stream(rows).mapToInt(row -> fixtures.get(row[0]).start()).distinct().toArray();
        List<Option> options = new ArrayList<>();
        for (int[] row : rows) {
            Fixture f = fixtures.get(row[0]);
            int from = countBefore(points, f.start());
            int to = countBefore(points, f.end());
            options.add(new Option(shift, f.index(), f.start(), f.end(), f.group(), row[1], row[2], from, to));
        }
        return options;
    }

    private static int countBefore(int[] points, int minute) {
        int place = Arrays.binarySearch(points, minute);
        return place >= 0 ? place : -place - 1;
    }

    private static int[] take(IntSupplier next, int count) {
        int[] numbers = new int[count];
        Arrays.setAll(numbers, place -> next.getAsInt());
        return numbers;
    }
}
