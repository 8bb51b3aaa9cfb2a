package dev.muster.bench;

import static java.util.stream.Collectors.joining;

import dev.muster.core.McpttId;
import dev.muster.core.Secrets;
import dev.muster.protocol.mcptt.Mcptt;
import dev.muster.protocol.net.Transport;
import dev.muster.protocol.sip.SipUri;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.admin.Accounts;
import dev.muster.server.base.Addresses;
import dev.muster.server.identity.Passwords;
import dev.muster.server.identity.Scopes;
import dev.muster.server.identity.SigningKeys;
import dev.muster.server.identity.Tokens;
import dev.muster.server.store.Database;
import dev.muster.server.store.Role;
import dev.muster.server.store.Store;
import dev.muster.server.store.User;
import dev.muster.testkit.Folders;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A data folder full of users, written through the server's own store, and tokens for some. */
final class Fleet implements AutoCloseable {
  static final String PASSWORD = "only for benchmarks";

  private static final int BATCH = 1000;

  private final Path folder = Files.createTempDirectory("muster-bench");
  private final List<Member> active = new ArrayList<>();
  private final String adminToken;

  /** A user who is signed in. */
  record Member(User user, String token) {
    DocumentSelector profile() {
      return DocumentSelector.profile(user.id(), 1);
    }
  }

  Fleet(String domain, int users, int signedIn) throws IOException {
    Addresses addresses =
        new Addresses(
            domain, URI.create("http://127.0.0.1"), new SipUri("", "127.0.0.1", 0, Transport.TCP));
    System.out.printf("Creating %d users, %d of them with tokens%n", users, signedIn);
    Clock clock = Clock.systemUTC();
    try (Database database = new Database(Database.sqliteUrl(folder.resolve("muster.db")))) {
      Store store = new Store(database, clock);
      Tokens tokens =
          new Tokens(new SigningKeys(store, folder.resolve("master.key"), clock), addresses, clock);
      Accounts accounts = new Accounts(addresses);
      String hash = Passwords.hash(PASSWORD);
      Accounts.Settings administrator =
          new Accounts.Settings(Map.of(), null, null, Role.PROVIDER_ADMINISTRATOR, hash, null);
      User admin = store.write("bench", tx -> accounts.put(tx, "admin", administrator));
      adminToken = tokens.access(admin, "bench", Secrets.randomTag(), Scopes.ADMIN);
      Accounts.Settings responder =
          new Accounts.Settings(Map.of(), null, "City Fire", null, hash, null);
      String scope =
          String.join(
              " ",
              Mcptt.SERVICE_SCOPE,
              Mcptt.CONFIGURATION_SCOPE,
              Mcptt.GROUP_SCOPE,
              Mcptt.KEY_SCOPE);
      for (int first = 0; first < users; first += BATCH) {
        IntStream numbers = IntStream.range(first, Math.min(users, first + BATCH));
        List<User> batch =
            store.write(
                "bench",
                tx ->
                    numbers
                        .mapToObj(n -> accounts.put(tx, "user%06d".formatted(n), responder))
                        .toList());
        for (int i = 0; i < batch.size(); i++) {
          if ((first + i) % (users / signedIn) == 0 && active.size() < signedIn) {
            active.add(
                new Member(
                    batch.get(i),
                    tokens.access(batch.get(i), "bench", Secrets.randomTag(), scope)));
          }
        }
      }
    }
  }

  /** As a JSON array. */
  static String names(List<Member> members) {
    return members.stream()
        .map(member -> '"' + member.user().name() + '"')
        .collect(joining(",", "[", "]"));
  }

  static McpttId id(String name) {
    return McpttId.of("sip:" + name + "@example.org");
  }

  /** Creates a group. Each of its other settings is JSON that ends with a comma. */
  static McpttId group(Server server, String name, List<Member> members, String settings) {
    server.write(
        "PUT", "/api/v1/groups/" + name, "{" + settings + "\"members\":" + names(members) + "}");
    return id(name);
  }

  Path folder() {
    return folder;
  }

  List<Member> active() {
    return active;
  }

  String adminToken() {
    return adminToken;
  }

  @Override
  public void close() throws IOException {
    Folders.delete(folder);
  }
}
