package payroll;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import payroll.State.Hours;

/** Takes each operator's messages once and in order, however they arrive. */
final class Book {
    private static final String CHANGED = "roster.changed";
    private static final String COMPLETED = "shift.completed";
    private static final Comparator<String> BY_CODE_POINT =
        Comparator.comparing(text -> text.codePoints().toArray(), Arrays::compare);

    private final State state;
    private final ZoneId zone;
    private final Map<Turn, JsonObject> early = new HashMap<>();

    private record Turn(String operator, long sequence) { }

    interface Source {
        void readToEnd() throws IOException, PayrollException;
    }

    Book(State state) {
        this.state = state;
        this.zone = ZoneId.of(state.timezone());
    }

    void take(String value, String place) throws PayrollException {
        try {
            JsonObject message = JsonParser.parseString(value).getAsJsonObject();
            // A roster.changed pays nothing, but it takes a sequence.
            if (List.of(CHANGED, COMPLETED).contains(message.get("type").getAsString())) {
                JsonObject data = message.getAsJsonObject("data");
                takeInOrder(new Turn(data.get("operator").getAsString(), data.get("sequence").getAsLong()), message);
            }
        } catch (RuntimeException e) {
            throw new PayrollException(place + ": not a message of rosterd's: " + e);
        }
    }

    private Turn nextTurn(String operator) {
        return new Turn(operator, state.sequences().getOrDefault(operator, 0L) + 1);
    }

    private void takeInOrder(Turn turn, JsonObject message) {
        String operator = turn.operator();
        if (turn.sequence() >= nextTurn(operator).sequence()) {
            early.put(turn, message);
        }
        for (Turn next = nextTurn(operator); early.containsKey(next); next = nextTurn(operator)) {
            JsonObject due = early.remove(next);
            state.sequences().put(operator, next.sequence());
            if (COMPLETED.equals(due.get("type").getAsString())) {
                pay(operator, due.getAsJsonObject("data"));
            }
        }
    }

    /** Counts a whole shift on the day on which it starts. */
    private void pay(String operator, JsonObject completed) {
        Instant start = Instant.parse(completed.getAsJsonObject("shift").get("start").getAsString());
        long away = completed.has("away_minutes") ? completed.get("away_minutes").getAsLong() : 0;
        Hours hours =
            new Hours(1, completed.get("shift_minutes").getAsLong(), completed.get("break_minutes").getAsLong(), away);
        state.days().computeIfAbsent(operator, key -> new HashMap<>())
            .merge(LocalDate.ofInstant(start, zone).toString(), hours, Hours::plus);
    }

    /** Stops at a gap only once all that was written before the early message has been read. */
    void catchUp(Source source) throws IOException, PayrollException {
        source.readToEnd();
        while (!early.isEmpty()) {
            List<Turn> held = early.keySet().stream().sorted(Comparator.comparingLong(Turn::sequence)).toList();
            source.readToEnd();
            for (Turn turn : held) {
                if (early.containsKey(turn)) {
                    throw new PayrollException("operator \"" + turn.operator() + "\": got sequence " + turn.sequence()
                        + ", but " + nextTurn(turn.operator()).sequence() + " comes next");
                }
            }
        }
    }

    String csv(Function<LocalDate, String> periodOf) {
        StringBuilder table =
            new StringBuilder("operator,period,shifts,shift_minutes,break_minutes,worked_hours,away_minutes\n");
        for (String operator : state.days().keySet().stream().sorted(BY_CODE_POINT).toList()) {
            Map<String, Hours> periods = new TreeMap<>();
            state.days().get(operator)
                .forEach((day, hours) -> periods.merge(periodOf.apply(LocalDate.parse(day)), hours, Hours::plus));
            periods.forEach((period, sum) -> table.append(String.format(Locale.ROOT, "%s,%s,%d,%d,%d,%.2f,%d\n",
                textCell(operator), period, sum.shifts(), sum.minutes(), sum.unpaid(),
                (sum.minutes() - sum.unpaid()) / 60.0, sum.away())));
        }
        return table.toString();
    }

    /** Keeps a spreadsheet from running an id as a formula, and from splitting it at a semicolon. */
    private static String textCell(String text) {
        boolean plain = !text.isEmpty() && Character.isLetterOrDigit(text.codePointAt(0));
        return (plain ? "\"" : "\"'") + text.replace("\"", "\"\"") + "\"";
    }
}
