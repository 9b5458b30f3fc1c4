import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hbase.*;
import org.apache.hadoop.hbase.client.*;
import org.apache.hadoop.hbase.zookeeper.MiniZooKeeperCluster;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;

/** A standalone HBase on loopback, in a temporary folder. */
class Cluster {
  final Path work;
  Configuration conf;
  MiniZooKeeperCluster zooKeeper;
  LocalHBaseCluster cluster;
  Connection connection;
  Admin admin;

  Cluster() throws IOException {
    work = Files.createTempDirectory("hbase");
  }

  void start() throws Exception {
    start(work.resolve("root"), List.of("hbase.wal.provider=filesystem"));
  }

  /** Each setting is NAME=VALUE. The setting "servers" is the number of region servers. */
  void start(Path root, List<String> settings) throws Exception {
    conf = HBaseConfiguration.create();
    conf.set(HConstants.HBASE_DIR, hadoopPath(root).toString());
    for (String key : List.of("hbase.tmp.dir", "hbase.fs.tmp.dir", "hadoop.tmp.dir")) {
      conf.set(key, work.resolve("scratch").toString());
    }
    conf.setBoolean("hbase.unsafe.stream.capability.enforce", false);

    // Loopback only, and no web pages.
    for (String key : List.of("hbase.zookeeper.quorum", "hbase.master.hostname",
      "hbase.master.ipc.address", "hbase.unsafe.regionserver.hostname",
      "hbase.regionserver.ipc.address")) {
      conf.set(key, "localhost");
    }
    conf.setInt("hbase.master.port", 0);
    conf.setInt("hbase.regionserver.port", 0);
    conf.setInt("hbase.master.info.port", -1);
    conf.setInt("hbase.regionserver.info.port", -1);

    // Nothing flushes, compacts, splits, archives or cleans unless a scenario asks for it.
    conf.setInt("hbase.regionserver.optionalcacheflushinterval", 0);
    conf.setBoolean("hbase.regionserver.compaction.enabled", false);
    conf.setInt("hbase.regionserver.regionSplitLimit", 1);
    for (String key : List.of("hbase.hfile.compaction.discharger.interval",
      "hbase.catalogjanitor.interval", "hbase.master.cleaner.interval", "hbase.balancer.period",
      "hbase.master.mob.cleaner.period", "hbase.mob.compaction.chore.period")) {
      conf.setInt(key, Integer.MAX_VALUE);
    }

    conf.setInt("hbase.master.start.timeout.localHBaseCluster", 300_000);
    conf.setInt("hbase.master.init.timeout.localHBaseCluster", 300_000);
    for (String setting : settings) {
      conf.set(setting.split("=", 2)[0], setting.split("=", 2)[1]);
    }
    FileSystem.get(URI.create("file:///"), conf); // Hadoop keeps the first local file system that it makes.
    DefaultMetricsSystem.setMiniClusterMode(true); // Else a second region server aborts as it starts.

    zooKeeper = new MiniZooKeeperCluster(conf);
    conf.setInt(HConstants.ZOOKEEPER_CLIENT_PORT, zooKeeper.startup(work.resolve("zk").toFile()));
    cluster = new LocalHBaseCluster(conf, 1, conf.getInt("servers", 1));
    cluster.startup();
    connection = ConnectionFactory.createConnection(conf);
    admin = connection.getAdmin();
    admin.catalogJanitorSwitch(false);
    admin.cleanerChoreSwitch(false);
  }

  void stop() throws IOException {
    connection.close();
    cluster.shutdown();
    cluster.join();
    zooKeeper.shutdown();
    FileUtils.deleteDirectory(work.toFile());
  }

  static org.apache.hadoop.fs.Path hadoopPath(Path path) {
    return new org.apache.hadoop.fs.Path("file:" + path);
  }
}
