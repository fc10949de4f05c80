package payroll;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.Map;

/** All that is remembered. It is saved in one write, so that its parts can never disagree. */
record State(String topic, String timezone, Map<Integer, Long> offsets, Map<String, Long> sequences,
        Map<String, Map<String, Hours>> days) {

    /** The unpaid minutes are breaks and time away together. */
    record Hours(long shifts, long minutes, long unpaid, long away) {
        Hours plus(Hours other) {
            return new Hours(shifts + other.shifts, minutes + other.minutes, unpaid + other.unpaid, away + other.away);
        }
    }

    State(String topic, String timezone) {
        this(topic, timezone, new HashMap<>(), new HashMap<>(), new HashMap<>());
    }

    static State load(Path path, State fresh) throws IOException, PayrollException {
        if (Files.notExists(path)) {
            return fresh;
        }
        State state;
        try {
            state = new Gson().fromJson(Files.readString(path), State.class);
        } catch (JsonParseException e) {
            state = null;
        }
        if (state == null || state.offsets == null || state.sequences == null || state.days == null) {
            throw new PayrollException(path + " is damaged, or is not this program's");
        }
        if (!fresh.topic.equals(state.topic) || !fresh.timezone.equals(state.timezone)) {
            throw new PayrollException(path + " counts days in " + state.timezone + " for the topic " + state.topic
                + ": name another --state");
        }
        return state;
    }

    /** A crash at any moment leaves either the old file or the new. */
    void save(Path path) throws IOException {
        Path partial = Files.createTempFile(path.toAbsolutePath().getParent(), path.getFileName().toString(), ".tmp");
        try (FileOutputStream file = new FileOutputStream(partial.toFile())) {
            file.write(new Gson().toJson(this).getBytes(StandardCharsets.UTF_8));
            file.getFD().sync();
        }
        Files.move(partial, path, StandardCopyOption.ATOMIC_MOVE);
    }
}
