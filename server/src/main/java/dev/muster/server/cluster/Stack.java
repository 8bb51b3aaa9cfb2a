package dev.muster.server.cluster;

import dev.muster.server.identity.MasterKey;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import javax.sql.DataSource;
import org.jgroups.JChannel;
import org.jgroups.logging.LogFactory;
import org.jgroups.protocols.FD_ALL3;
import org.jgroups.protocols.FRAG2;
import org.jgroups.protocols.JDBC_PING2;
import org.jgroups.protocols.MERGE3;
import org.jgroups.protocols.TCP;
import org.jgroups.protocols.UNICAST3;
import org.jgroups.protocols.VERIFY_SUSPECT2;
import org.jgroups.protocols.pbcast.GMS;
import org.jgroups.protocols.pbcast.NAKACK2;
import org.jgroups.protocols.pbcast.STABLE;
import org.jgroups.stack.DiagnosticsHandler;
import org.slf4j.LoggerFactory;

/**
 * The JGroups protocols between nodes: TCP under mutual TLS, and discovery through the database.
 */
final class Stack {
  private static final int MAX_FRAME_BYTES = 1 << 20;

  private Stack() {}

  /** It listens on {@code bind}, and the others are told {@code advertised}. */
  static JChannel channel(
      InetSocketAddress bind, InetAddress advertised, DataSource database, MasterKey master)
      throws Exception {
    // It logs every failed attempt of an outage, which the lease and the database report once.
    LogFactory.useNoopLogger(!LoggerFactory.getLogger(Stack.class).isDebugEnabled());
    return new JChannel(
        transport(bind, advertised, master),
        discovery(database),
        new MERGE3().setMinInterval(500).setMaxInterval(1_500),
        new FD_ALL3().setTimeout(4_000).setInterval(500),
        new VERIFY_SUSPECT2().setTimeout(1_000),
        new NAKACK2().useMcastXmit(false),
        new UNICAST3().setXmitInterval(200),
        new STABLE(),
        new GMS()
            .printLocalAddress(false)
            .setJoinTimeout(1_000)
            .setMaxJoinAttempts(2)
            .setLeaveTimeout(500),
        new FRAG2());
  }

  static TCP transport(InetSocketAddress bind, InetAddress advertised, MasterKey master)
      throws Exception {
    TCP transport = new Tcp();
    transport.setBindAddr(bind.getAddress());
    transport.setBindPort(bind.getPort());
    transport.setPortRange(0);
    transport.setExternalAddr(advertised);
    transport.setSocketFactory(NodeTls.sockets(master));
    transport.useVirtualThreads(false);
    // It would listen for multicast.
    transport.setDiagnosticsHandler(new DiagnosticsHandler().setEnabled(false));
    // A node that hangs must hold up neither the SIP loop nor what goes to the others.
    transport.nonBlockingSends(true).logAcceptError(false);
    transport.tcpNodelay(true).setLinger(0).setMaxLength(MAX_FRAME_BYTES).setSockConnTimeout(1_000);
    transport.setPeerAddrReadTimeout(3_000).enableSuspectEvents(true);
    return transport;
  }

  private static JDBC_PING2 discovery(DataSource database) {
    JDBC_PING2 ping =
        new JDBC_PING2()
            .setDataSource(database)
            .setInitializeSql(null)
            .setInsertSingleSql("INSERT INTO cluster_members VALUES (?, ?, ?, ?, ?)")
            .setDeleteSingleSql("DELETE FROM cluster_members WHERE address = ?")
            .setClearSql("DELETE FROM cluster_members WHERE cluster = ?")
            .setSelectAllPingdataSql(
                "SELECT address, name, ip, coord FROM cluster_members WHERE cluster = ?");
    ping.registerShutdownHook(false).removeAllDataOnViewChange(true).writeDataOnFind(true);
    return ping;
  }
}
