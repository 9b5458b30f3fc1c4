import java.nio.file.Path;
import java.sql.*;
import java.util.Random;
import java.util.Scanner;
import org.apache.hadoop.hbase.TableName;

/**
 * PhoenixBench ROWS fills and flushes the table ORDERS, and prints its folder. For each line of its input it then reads
 * every value of SELECT * through the driver, and prints the seconds, the rows and the sum of QUANTITY.
 */
public final class PhoenixBench {
  static final String COLUMNS = "CUSTOMER VARCHAR NOT NULL, NUMBER BIGINT NOT NULL, ITEM VARCHAR, QUANTITY INTEGER,"
    + " PRICE DECIMAL(10,2), WEIGHT DOUBLE, PAID BOOLEAN, PLACED DATE CONSTRAINT PK PRIMARY KEY (CUSTOMER, NUMBER)";

  public static void main(String[] args) throws Exception {
    MakePhoenix phoenix = new MakePhoenix(Path.of("."), 1, false);
    phoenix.start();
    phoenix.execute("", "CREATE TABLE ORDERS (" + COLUMNS + ")");
    try (Connection connection = phoenix.connect("")) {
      fill(connection, Integer.parseInt(args[0]));
      phoenix.admin.flush(TableName.valueOf("SYSTEM.CATALOG"));
      phoenix.admin.flush(TableName.valueOf("ORDERS"));
      System.out.println(phoenix.work.resolve("root/data/default/ORDERS"));
      for (Scanner input = new Scanner(System.in); input.hasNextLine(); input.nextLine()) {
        select(connection);
      }
    }
    phoenix.stop();
    Runtime.getRuntime().halt(0);
  }

  static void fill(Connection connection, int rows) throws SQLException {
    Random random = new Random(1);
    try (PreparedStatement upsert = connection.prepareStatement("UPSERT INTO ORDERS VALUES (?,?,?,?,?,?,?,?)")) {
      for (int row = 1; row <= rows; row++) {
        Object[] values = { "customer" + row / 10, (long) row, "item number " + random.nextInt(10_000),
          random.nextInt(100), java.math.BigDecimal.valueOf(random.nextInt(1_000_000), 2), random.nextDouble(),
          random.nextBoolean(), new Date(1_700_000_000_000L + random.nextInt()) };
        for (int i = 0; i < values.length; i++) upsert.setObject(i + 1, values[i]);
        upsert.executeUpdate();
        if (row % 5000 == 0 || row == rows) connection.commit();
      }
    }
  }

  static void select(Connection connection) throws SQLException {
    long start = System.nanoTime(), rows = 0, sum = 0;
    try (Statement statement = connection.createStatement();
      ResultSet result = statement.executeQuery("SELECT * FROM ORDERS")) {
      for (; result.next(); rows++) {
        for (int i = 1; i <= 8; i++) {
          Object value = result.getObject(i);
          if (i == 4) sum += (Integer) value;
        }
      }
    }
    System.out.println((System.nanoTime() - start) / 1e9 + " " + rows + " " + sum);
  }
}
