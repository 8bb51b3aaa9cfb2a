package dev.muster.server.store;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jdbi.v3.core.Handle;

/**
 * How the nodes on one database take turns to write, and learn what the others wrote. It keeps only
 * the last revision of each subject, so it stays small and nobody can fall too far behind.
 */
record Feed(Handle handle) {
  static final String HOME = "home";
  static final String REVOKED = "revoked session";
  static final String ENDED = "ended session";
  static final String DEVICES = "devices";

  private static final long TURN = 0x4d75737465720001L;
  private static final long SESSIONS_KEPT_FOR = 1_000_000;

  /** The subjects that changed up to a revision, by topic. */
  record News(long revision, Map<String, Set<String>> subjects) {
    Set<String> of(String topic) {
      return subjects.getOrDefault(topic, Set.of());
    }
  }

  /** Until the transaction ends. A node that loses power meanwhile is found out within 10 s. */
  void takeTurn() {
    handle.execute(
        """
        SELECT set_config('tcp_keepalives_idle', '4', true),
          set_config('tcp_keepalives_interval', '2', true),
          set_config('tcp_keepalives_count', '3', true),
          set_config('tcp_user_timeout', '10000', true)
        """);
    handle.execute("SELECT pg_advisory_xact_lock(?)", TURN);
  }

  void append(long revision, String topic, Set<String> subjects) {
    handle
        .createUpdate(
            """
            INSERT INTO cluster_feed SELECT :topic, unnest(:subjects), :revision
            ON CONFLICT (topic, subject) DO UPDATE SET revision = excluded.revision
            """)
        .bind("topic", topic)
        .bindArray("subjects", String.class, subjects)
        .bind("revision", revision)
        .execute();
    if (topic.equals(ENDED)) {
      handle.execute(
          "DELETE FROM cluster_feed WHERE revision < ? AND topic IN (?, ?)",
          revision - SESSIONS_KEPT_FOR,
          REVOKED,
          ENDED);
    }
  }

  /** Makes all that the transaction reads one state. It must come first. */
  void freeze() {
    handle.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ");
  }

  long revision() {
    return handle
        .select("SELECT coalesce(max(revision), 0) FROM cluster_feed")
        .mapTo(Long.class)
        .one();
  }

  News after(long known) {
    Map<String, Set<String>> subjects = new HashMap<>();
    long revision =
        handle
            .select("SELECT * FROM cluster_feed WHERE revision > ?", known)
            .reduceResultSet(
                known,
                (newest, row, context) -> {
                  subjects
                      .computeIfAbsent(row.getString("topic"), topic -> new HashSet<>())
                      .add(row.getString("subject"));
                  return Math.max(newest, row.getLong("revision"));
                });
    return new News(revision, subjects);
  }
}
