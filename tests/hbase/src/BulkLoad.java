import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import org.apache.hadoop.hbase.*;
import org.apache.hadoop.hbase.client.*;
import org.apache.hadoop.hbase.tool.BulkLoadHFiles;
import org.apache.hadoop.hbase.util.Bytes;

/**
 * BulkLoad FOLDER OUT SPLIT... loads FOLDER into a new table of a running HBase, split at the rows given, and writes
 * every version that a Get of each row returns to OUT. It fails if HBase had to cut a file. If the variable
 * NEW_VERSION_BEHAVIOR is set, the families have that.
 */
public final class BulkLoad extends Cluster {
  static final TableName TABLE = TableName.valueOf("loaded");

  BulkLoad() throws IOException {}

  public static void main(String[] args) {
    try {
      new BulkLoad().run(Path.of(args[0]), Path.of(args[1]), Arrays.copyOfRange(args, 2, args.length));
      System.exit(0);
    } catch (Throwable e) {
      e.printStackTrace();
      Runtime.getRuntime().halt(1);
    }
  }

  void run(Path folder, Path out, String[] splits) throws Exception {
    start();
    TableDescriptorBuilder table = TableDescriptorBuilder.newBuilder(TABLE);
    int files = 0;
    for (String family : folder.toFile().list()) {
      table.setColumnFamily(ColumnFamilyDescriptorBuilder.newBuilder(Bytes.toBytes(family)).setMaxVersions(1000)
          .setNewVersionBehavior(System.getenv("NEW_VERSION_BEHAVIOR") != null).build());
      files += folder.resolve(family).toFile().list().length;
    }
    admin.createTable(table.build(), Bytes.toByteArrays(splits));
    int loaded = BulkLoadHFiles.create(conf).bulkLoad(TABLE, hadoopPath(folder)).size();
    if (loaded != files) throw new IllegalStateException(files + " files became " + loaded);
    Files.write(out, getEachRow());
    stop();
  }

  List<String> getEachRow() throws Exception {
    List<String> lines = new ArrayList<>();
    try (Table table = connection.getTable(TABLE); ResultScanner rows = table.getScanner(new Scan().setRaw(true).readAllVersions())) {
      for (Result row : rows) {
        for (Cell cell : table.get(new Get(row.getRow()).readAllVersions()).rawCells()) lines.add(Oracle.line(cell, false, false));
      }
    }
    return lines;
  }
}
