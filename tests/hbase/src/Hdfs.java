import java.io.*;
import java.nio.file.Files;
import java.util.*;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.*;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.http.server.HttpFSServerWebServer;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;
import org.apache.hadoop.hdfs.server.namenode.NameNodeAdapter;
import org.apache.hadoop.hdfs.server.namenode.ha.HATestUtil;
import org.apache.hadoop.minikdc.MiniKdc;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.authorize.ProxyUsers;
import org.apache.hadoop.security.token.delegation.AbstractDelegationTokenSecretManager;

/**
 * Hdfs SCRATCH FOLDER [secure | redundant] runs HDFS on loopback with a copy of FOLDER as /files, prints a line of
 * NAME=VALUE facts, and ends when its input does. It has HttpFS too, or Kerberos, or two namenodes and three datanodes.
 * The files in FOLDER/unclosed are never closed. It answers each line of its input with one: see obey().
 */
public final class Hdfs {
  static final Configuration conf = new Configuration();
  static final StringJoiner facts = new StringJoiner(" ");
  static File scratch;
  static MiniDFSCluster cluster;

  public static void main(String[] args) throws Exception {
    try {
      serve(args);
    } catch (Throwable fault) {
      fault.printStackTrace();
    }
    Runtime.getRuntime().halt(0);
  }

  static void serve(String[] args) throws Exception {
    scratch = new File(args[0]);
    String kind = args.length > 2 ? args[2] : "plain";
    boolean secure = kind.equals("secure"), redundant = kind.equals("redundant");
    conf.setInt("dfs.ls.limit", 3); // so that listings come in pages
    conf.setInt("dfs.blocksize", redundant ? 1 << 20 : 16384); // so that reads cross blocks
    conf.setInt("dfs.namenode.fs-limits.min-block-size", 0);
    conf.setInt("dfs.client.block.write.locateFollowingBlock.initial.delay.ms", 5); // or each file takes 400 ms
    conf.setInt("dfs.client.block.write.locateFollowingBlock.retries", 15);
    if (secure) startKerberos();
    String owner = UserGroupInformation.getCurrentUser().getShortUserName();
    conf.set("hadoop.proxyuser." + owner + ".hosts", "*");
    conf.set("hadoop.proxyuser." + owner + ".users", "*");
    MiniDFSCluster.Builder builder = new MiniDFSCluster.Builder(conf, new File(scratch, "dfs"));
    if (redundant) builder.nnTopology(MiniDFSNNTopology.simpleHATopology()).numDataNodes(3);
    cluster = builder.build();
    cluster.waitActive();
    if (redundant) cluster.transitionToActive(0);
    FileSystem fs = redundant ? HATestUtil.configureFailoverFs(cluster, conf) : cluster.getFileSystem();
    copy(new File(args[1]), fs, new Path("/files"));
    fs.setPermission(new Path("/files"), new FsPermission("700"));
    try (OutputStream out = fs.create(new Path("/a b+c%41&\u00e9="))) {
      out.write("odd".getBytes());
    }
    leaveOpen(new File(args[1]), "unclosed", fs);
    facts.add("owner=" + owner).add("namenode=localhost:" + cluster.getNameNode(0).getHttpAddress().getPort());
    if (secure) facts.add("token=" + fs.getDelegationToken(owner).encodeToUrlString());
    else if (redundant) facts.add("standby=localhost:" + cluster.getNameNode(1).getHttpAddress().getPort());
    else startHttpFs(fs);
    System.out.println(facts);
    for (Scanner input = new Scanner(System.in); input.hasNextLine();) System.out.println(obey(input.nextLine().split(" "), fs));
  }

  static Object obey(String[] words, FileSystem fs) throws Exception {
    switch (words[0]) {
      case "failover" -> {
        cluster.transitionToStandby(0);
        Thread.sleep(3000); // with none active
        cluster.transitionToActive(1);
      }
      case "stop-namenode" -> cluster.shutdownNameNode(0);
      case "stop-datanode" -> cluster.stopDataNode(0);
      case "archive" -> {
        fs.mkdirs(new Path(words[2]).getParent());
        fs.setTimes(new Path(words[1]), 1, -1);
        fs.rename(new Path(words[1]), new Path(words[2]));
      }
      default -> { // the tokens that were issued, and those that are left
        var tokens = NameNodeAdapter.getDtSecretManager(cluster.getNamesystem());
        var issued = AbstractDelegationTokenSecretManager.class.getDeclaredField("delegationTokenSequenceNumber");
        issued.setAccessible(true);
        return issued.get(tokens) + " " + tokens.getCurrentTokensSize();
      }
    }
    return "done";
  }

  /** As a region server that died leaves its logs: flushed to the datanodes, and longer than the namenode knows. */
  static void leaveOpen(File top, String name, FileSystem fs) throws IOException {
    File file = new File(top, name);
    for (String child : file.isDirectory() ? file.list() : new String[0]) leaveOpen(top, name + "/" + child, fs);
    if (!file.isFile()) return;
    FSDataOutputStream out = fs.create(new Path("/files/" + name));
    // A block's first flush tells the namenode its length, and later ones do not.
    for (byte b : Files.readAllBytes(file.toPath())) {
      out.write(b);
      if (out.getPos() == 100) out.hflush();
    }
    out.hflush();
  }

  /** Hadoop's own copy would leave out the .crc files. */
  static void copy(File from, FileSystem fs, Path to) throws IOException {
    if (from.isDirectory()) {
      fs.mkdirs(to);
      for (File child : from.listFiles()) copy(child, fs, new Path(to, new Path(null, null, "./" + child.getName())));
      return;
    }
    try (OutputStream out = fs.create(to)) {
      Files.copy(from.toPath(), out);
    }
  }

  static void startKerberos() throws Exception {
    Properties settings = MiniKdc.createConf();
    settings.setProperty(MiniKdc.KDC_BIND_ADDRESS, "localhost");
    MiniKdc kdc = new MiniKdc(settings, scratch);
    kdc.start();
    File keytab = new File(scratch, "keytab"), client = new File(scratch, "client.keytab");
    kdc.createPrincipal(keytab, "hdfs/localhost", "HTTP/localhost");
    kdc.createPrincipal(client, "hdfs");
    for (String node : List.of("dfs.namenode", "dfs.datanode")) {
      conf.set(node + ".kerberos.principal", "hdfs/localhost@" + kdc.getRealm());
      conf.set(node + ".keytab.file", keytab.getPath());
    }
    conf.set("hadoop.security.authentication", "kerberos");
    conf.set("hadoop.http.filter.initializers", "org.apache.hadoop.hdfs.web.AuthFilterInitializer");
    conf.set("hadoop.http.authentication.type", "kerberos");
    conf.set("hadoop.http.authentication.kerberos.principal", "HTTP/localhost@" + kdc.getRealm());
    conf.set("hadoop.http.authentication.kerberos.keytab", keytab.getPath());
    conf.set("hadoop.http.authentication.signature.secret.file", Files.writeString(new File(scratch, "secret").toPath(), "test").toString());
    conf.set("dfs.web.authentication.kerberos.principal", "HTTP/localhost@" + kdc.getRealm());
    conf.setBoolean("dfs.block.access.token.enable", true);
    conf.setBoolean("ignore.secure.ports.for.testing", true);
    UserGroupInformation.setConfiguration(conf);
    UserGroupInformation.loginUserFromKeytab("hdfs/localhost@" + kdc.getRealm(), keytab.getPath());
    facts.add("krb5=" + kdc.getKrb5conf()).add("keytab=" + client);
  }

  static void startHttpFs(FileSystem fs) throws Exception {
    for (String kind : List.of("home", "config", "log", "temp")) System.setProperty("httpfs." + kind + ".dir", scratch.getPath());
    Configuration core = new Configuration(false), site = new Configuration(false);
    core.set("fs.defaultFS", fs.getUri().toString());
    site.set("httpfs.http.hostname", "127.0.0.1");
    site.set("httpfs.http.port", "0");
    Files.writeString(new File(scratch, "httpfs-signature.secret").toPath(), "test");
    save(core, "core-site.xml");
    save(site, "httpfs-site.xml");
    Configuration whole = new Configuration(true);
    whole.addResource(site);
    var constructor = HttpFSServerWebServer.class.getDeclaredConstructor(Configuration.class, Configuration.class);
    constructor.setAccessible(true);
    HttpFSServerWebServer server = constructor.newInstance(whole, new Configuration(false));
    server.start();
    ProxyUsers.refreshSuperUserGroupsConfiguration(conf); // HttpFS has replaced the namenode's, being in one JVM with it
    facts.add("httpfs=127.0.0.1:" + server.getUrl().getPort());
  }

  static void save(Configuration settings, String name) throws IOException {
    try (OutputStream out = new FileOutputStream(new File(scratch, name))) {
      settings.writeXml(out);
    }
  }
}
