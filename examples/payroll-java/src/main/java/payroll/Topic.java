package payroll;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;

/** Reads every partition from its saved offset to its end. It joins no group, and commits nothing. */
record Topic(Properties settings, State state, Book book) implements Book.Source {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final String LOST = ": messages were deleted unread, or the topic was replaced";

    @Override
    public void readToEnd() throws PayrollException {
        settings.putAll(Map.of("enable.auto.commit", "false", "auto.offset.reset", "none",
            "allow.auto.create.topics", "false", "isolation.level", "read_committed", "fetch.max.wait.ms", "50"));
        StringDeserializer text = new StringDeserializer();
        try (Consumer<String, String> consumer = new KafkaConsumer<>(settings, text, text)) {
            List<TopicPartition> partitions = consumer.partitionsFor(state.topic(), PATIENCE).stream()
                .map(info -> new TopicPartition(info.topic(), info.partition())).toList();
            if (partitions.isEmpty()) {
                throw new PayrollException("there is no topic " + state.topic());
            }
            consumer.assign(partitions);
            Map<TopicPartition, Long> ends = consumer.endOffsets(partitions, PATIENCE);
            for (TopicPartition partition : partitions) {
                long offset = state.offsets().getOrDefault(partition.partition(), 0L);
                if (offset > ends.get(partition)) {
                    throw new PayrollException(partition + LOST);
                }
                consumer.seek(partition, offset);
            }
            read(consumer, ends);
        } catch (OffsetOutOfRangeException e) {
            throw new PayrollException(e.partitions() + LOST);
        }
    }

    private void read(Consumer<String, String> consumer, Map<TopicPartition, Long> ends) throws PayrollException {
        Instant heard = Instant.now();
        while (ends.entrySet().stream().anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
            if (Instant.now().isAfter(heard.plus(PATIENCE))) {
                throw new PayrollException("Kafka has not answered for " + PATIENCE.toSeconds() + " s");
            }
            for (ConsumerRecord<String, String> record : consumer.poll(Duration.ofSeconds(1))) {
                String place = "partition " + record.partition() + ", offset " + record.offset();
                book.take(Objects.requireNonNullElse(record.value(), ""), place);
                state.offsets().put(record.partition(), record.offset() + 1);
                heard = Instant.now();
            }
        }
    }
}
