import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.hbase.TableName;
import org.apache.hadoop.hbase.client.*;
import org.apache.hadoop.hbase.tool.BulkLoadHFiles;

/**
 * Restore DIR SEED runs HBase on DIR/root, with a table t and its snapshot, and spoils the table. It prints a moment
 * from just before that, and reads the name of a bulk load. HBase's answers go to DIR/moment/t, DIR/spoiled/t and,
 * after the load, DIR/restored/t.
 */
public final class Restore extends MakeCrashes {
  Restore(Path dir, long seed) throws IOException {
    super(dir, seed);
  }

  public static void main(String[] args) {
    try {
      new Restore(Path.of(args[0]), Long.parseLong(args[1])).restore();
      Runtime.getRuntime().halt(0);
    } catch (Throwable e) {
      e.printStackTrace();
      Runtime.getRuntime().halt(1);
    }
  }

  void restore() throws Exception {
    start(out.resolve("root"), List.of("fs.file.impl=org.apache.hadoop.fs.RawLocalFileSystem", "hbase.wal.provider=filesystem"));
    TableName t = create(table("t", family(A, 3), family(B, 1)));
    putRows(t, EMPTY, EMPTY, tick(1));
    admin.snapshot("before", t);

    // The way from the snapshot to the moment leads through a split, a flush and oldWALs.
    putRows(t, row(20), row(70), tick(2));
    admin.splitRegionAsync(admin.getRegions(t).get(0).getRegionName(), row(45)).get();
    edit(t, rows, 200);
    admin.flush(t);
    roll();
    edit(t, rows, 100);
    save("moment", "t", liveAnswers(t, true));
    Thread.sleep(5);
    long moment = System.currentTimeMillis();
    Thread.sleep(5);

    spoil(t);
    save("spoiled", "t", liveAnswers(t, true));
    System.out.println(moment);
    Path load = Path.of(new BufferedReader(new InputStreamReader(System.in)).readLine());
    BulkLoadHFiles.create(conf).bulkLoad(t, hadoopPath(load));
    save("restored", "t", liveAnswers(t, true));
  }

  /** Some of it is flushed and some only logged, and some is dated in the future. */
  void spoil(TableName t) throws IOException {
    long future = System.currentTimeMillis() + 86_400_000;
    edit(t, rows, 200);
    admin.flush(t);
    try (Table table = connection.getTable(t)) {
      for (int i = 0; i < 20; i++) {
        table.delete(i % 4 == 0 ? new Delete(pick(rows), future) : new Delete(pick(rows)));
        table.put(new Put(pick(rows)).addColumn(A, Q, i % 4 == 0 ? future + 1 : tick(TICKS), text(10)));
        table.put(new Put(bytes("new" + i)).addColumn(B, Q, text(10)));
      }
    }
  }
}
