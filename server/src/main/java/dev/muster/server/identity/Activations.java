package dev.muster.server.identity;

import dev.muster.core.Secrets;
import dev.muster.server.base.Addresses;
import dev.muster.server.store.ActivationTable;
import dev.muster.server.store.Store;
import dev.muster.server.store.Tables;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** One-time links with which users choose their own passwords. */
public record Activations(Store store, Addresses addresses, Clock clock) {
  private static final Duration LIFETIME = Duration.ofDays(14);

  /** A link. Only its digest is stored, so it is shown once. */
  public record Link(String name, String url, String expires) {}

  /** Each replaces the user's earlier one. */
  public List<Link> issue(Transaction tx, List<User> users) {
    Instant expires = tx.now().plus(LIFETIME);
    String until = expires.toString();
    List<Link> links = new ArrayList<>();
    List<ActivationTable.Activation> rows = new ArrayList<>();
    for (User user : users) {
      String token = Secrets.randomToken();
      links.add(
          new Link(user.name(), addresses.base() + "/console/activate?token=" + token, until));
      rows.add(
          new ActivationTable.Activation(
              user.name(), Secrets.digest(token), digest(user), expires));
    }
    tx.write(tables -> tables.activations().put(rows));
    return links;
  }

  /** Whose token it is, or a refusal with 401. */
  public User holder(String token) {
    return store.read(tables -> holder(tables, token));
  }

  public void activate(String token, String passwordHash) {
    store.update(
        holder(token).name(),
        tx -> {
          User user = holder(tx.tables(), token);
          tx.putUser(user.withPassword(passwordHash));
          tx.tables().activations().delete(user.name());
        });
  }

  private User holder(Tables tables, String token) {
    return tables
        .activations()
        .find(Secrets.digest(token))
        .filter(link -> link.expires().isAfter(clock.instant()))
        .flatMap(
            link ->
                tables
                    .users()
                    .named(link.userName())
                    .filter(user -> digest(user).equals(link.accountDigest())))
        .orElseThrow(
            () ->
                Tokens.invalid(
                    "the activation link is used, expired or replaced; ask an administrator for a new one"));
  }

  /** Whoever made a link must not reach an account that has since moved beyond their role. */
  private static String digest(User user) {
    return Secrets.digest(
        String.join(
            "\n",
            user.subject(),
            user.role().key(),
            user.organization(),
            String.valueOf(user.passwordHash())));
  }
}
