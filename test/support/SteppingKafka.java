import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.Utils;

/** A Kafka node whose wall clock is behind by the milliseconds in the file that its setting `test.clock` names. */
public class SteppingKafka implements Time {
  private volatile long behind;

  public static void main(String[] arguments) throws Exception {
    var settings = Utils.loadProps(arguments[0]);
    var clock = new SteppingKafka();
    var server = new KafkaRaftServer(KafkaConfig.fromProps(settings, false), clock);
    Runtime.getRuntime().addShutdownHook(new Thread(server::shutdown));
    server.startup();
    for (var file = Path.of(settings.getProperty("test.clock")); ; Thread.sleep(50)) {
      var written = Files.readString(file);
      if (!written.isEmpty()) clock.behind = Long.parseLong(written);
    }
  }

  public long milliseconds() {
    return SYSTEM.milliseconds() - behind;
  }

  public long nanoseconds() {
    return SYSTEM.nanoseconds();
  }

  public void sleep(long ms) {
    SYSTEM.sleep(ms);
  }

  public void waitObject(Object monitor, Supplier<Boolean> condition, long deadline) throws InterruptedException {
    SYSTEM.waitObject(monitor, condition, deadline + behind);
  }
}
