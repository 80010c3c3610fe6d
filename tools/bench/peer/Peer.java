import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Grouped;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/**
 * What a team would otherwise write: Kafka Streams, exactly once. It drops repeats, undoes busts and keeps net
 * positions, and does nothing else: no validation, premium, statements or order across partitions. Like the product, it
 * keeps the trades on disk and the positions in memory. Its clock stops before its last commit.
 *
 * <p>Arguments: the broker, the topic, a folder, the number of records, and the contracts that must be left bought.
 */
public class Peer {
  static final ObjectMapper JSON = new ObjectMapper();
  static final AtomicLong since = new AtomicLong(), read = new AtomicLong(), underWay = new AtomicLong();
  static final AtomicLong bought = new AtomicLong();

  /** Turns each trade or bust into two changes of position. A bust is in the partition of its trade. */
  static class Book extends ContextualProcessor<byte[], byte[], String, Long> {
    @Override
    public void process(Record<byte[], byte[]> record) {
      since.compareAndSet(0, System.nanoTime());
      KeyValueStore<String, String> trades = context().getStateStore("trades");
      JsonNode input;
      try {
        input = JSON.readTree(record.value());
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
      JsonNode data = input.get("data");
      if (data.has("trade")) {
        String id = data.get("trade").asText(), trade = trades.get(id);
        if (trade != null && !trade.isEmpty()) {
          trades.put(id, "");
          String[] parts = trade.split("\t");
          move(record, parts[0], parts[1], -Long.parseLong(parts[2]));
        }
      } else {
        String series = text(data, "product", "expiry") + text(data, "right", "strike");
        String buyer = series + text(data.get("buyer"), "member", "account");
        String seller = series + text(data.get("seller"), "member", "account");
        long quantity = data.get("quantity").asLong();
        if (trades.putIfAbsent(input.get("id").asText(), buyer + "\t" + seller + "\t" + quantity) == null) {
          move(record, buyer, seller, quantity);
        }
      }
      read.incrementAndGet();
    }

    void move(Record<byte[], byte[]> record, String buyer, String seller, long quantity) {
      underWay.addAndGet(2);
      bought.addAndGet(quantity);
      context().forward(record.withKey(buyer).withValue(quantity));
      context().forward(record.withKey(seller).withValue(-quantity));
    }

    static String text(JsonNode node, String first, String second) {
      return node.get(first).asText() + "/" + node.get(second).asText() + "/";
    }
  }

  public static void main(String[] arguments) throws InterruptedException {
    StreamsBuilder builder = new StreamsBuilder();
    builder.addStateStore(
        Stores.keyValueStoreBuilder(Stores.persistentKeyValueStore("trades"), Serdes.String(), Serdes.String()));
    builder.stream(arguments[1], Consumed.with(Serdes.ByteArray(), Serdes.ByteArray()))
        .process(Book::new, "trades")
        .groupByKey(Grouped.with(Serdes.String(), Serdes.Long()))
        .aggregate(
            () -> 0L,
            (position, change, net) -> {
              underWay.decrementAndGet();
              return net + change;
            },
            Materialized.<String, Long>as(Stores.inMemoryKeyValueStore("positions"))
                .withKeySerde(Serdes.String())
                .withValueSerde(Serdes.Long()));

    Properties settings = new Properties();
    settings.put("application.id", "peer-" + ProcessHandle.current().pid());
    settings.put("bootstrap.servers", arguments[0]);
    settings.put("state.dir", arguments[2]);
    settings.put("processing.guarantee", "exactly_once_v2");
    settings.put("num.stream.threads", 2);
    settings.put("commit.interval.ms", 1_000);
    settings.put("statestore.cache.max.bytes", 128 << 20);
    settings.put("producer.batch.size", 256 << 10);
    settings.put("producer.linger.ms", 50);
    settings.put("consumer.max.poll.records", 5_000);
    settings.putAll(System.getProperties());
    new KafkaStreams(builder.build(), settings).start();

    long records = Long.parseLong(arguments[3]);
    while (read.get() < records || underWay.get() > 0) Thread.sleep(20);
    double seconds = (System.nanoTime() - since.get()) / 1e9;
    boolean isRight = bought.get() == Long.parseLong(arguments[4]);
    System.out.print(isRight ? "\n" + records / seconds : "\nit left " + bought + " contracts bought");
    System.out.flush();
    Runtime.getRuntime().halt(0);
  }
}
