import java.io.File;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hbase.*;
import org.apache.hadoop.hbase.client.Put;
import org.apache.hadoop.hbase.util.Bytes;
import org.apache.hadoop.hbase.wal.*;
import org.apache.phoenix.hbase.index.wal.IndexedKeyValue;

/**
 * MakePhoenixWals FOLDER writes plain.wal and dictionary.wal with Phoenix's codec. Each has the rows row0 to row4, and
 * an index update between the two cells of each.
 */
public final class MakePhoenixWals {
  public static void main(String[] args) throws Exception {
    write(new File(args[0], "plain.wal"), false);
    write(new File(args[0], "dictionary.wal"), true);
  }

  static void write(File file, boolean compressed) throws Exception {
    Configuration conf = HBaseConfiguration.create();
    conf.set("fs.file.impl", "org.apache.hadoop.fs.RawLocalFileSystem");
    conf.setBoolean("hbase.unsafe.stream.capability.enforce", false);
    conf.set("hbase.regionserver.wal.codec", "org.apache.hadoop.hbase.regionserver.wal.IndexedWALEditCodec");
    conf.setBoolean("hbase.regionserver.wal.enablecompression", compressed);
    Path path = new Path(file.toURI());
    byte[] family = Bytes.toBytes("0"), region = Bytes.toBytes("0123456789abcdef0123456789abcdef");
    try (WALProvider.Writer writer = FSHLogProvider.createWriter(conf, path.getFileSystem(conf), path, true)) {
      for (int i = 0; i < 5; i++) {
        byte[] row = Bytes.toBytes("row" + i);
        WALEdit edit = new WALEdit();
        edit.add(new KeyValue(row, family, Bytes.toBytes("A"), 1, row));
        edit.add(IndexedKeyValue.newIndexedKeyValue(Bytes.toBytes("INDEX"), new Put(row).addColumn(family, row, row)));
        edit.add(new KeyValue(row, family, Bytes.toBytes("B"), 1, row));
        writer.append(new WAL.Entry(new WALKeyImpl(region, TableName.valueOf("T"), i + 1, 1_700_000_000_000L, new java.util.UUID(0, 0)), edit));
      }
    }
  }
}
