package payroll;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.IsoFields;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;

/**
 * Adds up the shifts that rosterd has completed, by operator and period, and prints them as CSV.
 * It may be stopped or killed at any moment: each shift still counts exactly once.
 */
public final class Payroll {
    private static final String USAGE = """
        usage: java -jar payroll.jar [--OPTION VALUE]...
          --brokers   Kafka's brokers, with commas between them (127.0.0.1:9092)
          --topic     the daemon's output topic (rosters)
          --config    a file of Kafka's client properties, for TLS and SASL
          --state     where to remember what was read (payroll.state.json)
          --file      read a replay's rosters.jsonl instead, and remember nothing
          --period    day, week or month (month)
          --timezone  the zone whose calendar is meant (UTC)
        """;
    private static final Map<String, String> DEFAULTS = Map.of("--brokers", "127.0.0.1:9092", "--topic", "rosters",
        "--config", "", "--state", "payroll.state.json", "--file", "", "--period", "month", "--timezone", "UTC");
    private static final Map<String, Function<LocalDate, String>> PERIODS = Map.of(
        "day", LocalDate::toString,
        "week", day -> String.format(Locale.ROOT, "%d-W%02d",
            day.get(IsoFields.WEEK_BASED_YEAR), day.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR)),
        "month", day -> YearMonth.from(day).toString());

    private Payroll() { }

    public static void main(String[] args) {
        System.getProperties().putIfAbsent("org.slf4j.simpleLogger.defaultLogLevel", "warn");
        try {
            String result = List.of(args).contains("--help") ? USAGE : run(parse(args));
            System.out.write(result.getBytes(StandardCharsets.UTF_8));
            if (System.out.checkError()) {
                throw new PayrollException("cannot write to standard output");
            }
        } catch (PayrollException | IOException | KafkaException | DateTimeException e) {
            System.err.println("payroll: " + (e instanceof PayrollException ? e.getMessage() : e));
            for (Throwable cause = e.getCause(); cause != null; cause = cause.getCause()) {
                System.err.println("  because of " + cause);
            }
            System.exit(2);
        }
    }

    private static Map<String, String> parse(String[] args) throws PayrollException {
        Map<String, String> options = new HashMap<>(DEFAULTS);
        for (int i = 0; i < args.length; i += 2) {
            if (!DEFAULTS.containsKey(args[i]) || i + 1 == args.length) {
                throw new PayrollException(args[i] + ": no such option, or no value\n" + USAGE);
            }
            options.put(args[i], args[i + 1]);
        }
        if (!PERIODS.containsKey(options.get("--period"))) {
            throw new PayrollException("--period: must be day, week or month");
        }
        return options;
    }

    private static String run(Map<String, String> options) throws IOException, PayrollException {
        String file = options.get("--file");
        Path saved = Path.of(options.get("--state"));
        State fresh = new State(options.get("--topic"), options.get("--timezone"));
        State state = file.isEmpty() ? State.load(saved, fresh) : fresh;
        Book book = new Book(state);
        if (file.isEmpty()) {
            book.catchUp(new Topic(settings(options), state, book));
            state.save(saved);
        } else {
            book.catchUp(() -> readFile(book, Path.of(file)));
        }
        return book.csv(PERIODS.get(options.get("--period")));
    }

    private static Properties settings(Map<String, String> options) throws IOException {
        Properties settings = new Properties();
        settings.put("bootstrap.servers", options.get("--brokers"));
        if (!options.get("--config").isEmpty()) {
            try (Reader file = Files.newBufferedReader(Path.of(options.get("--config")))) {
                settings.load(file);
            }
        }
        return settings;
    }

    private static void readFile(Book book, Path path) throws IOException, PayrollException {
        try (BufferedReader lines = Files.newBufferedReader(path)) {
            int number = 0;
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                number++;
                if (!line.isBlank()) {
                    book.take(line, path + ": line " + number);
                }
            }
        }
    }
}
