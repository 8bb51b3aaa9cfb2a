package dev.muster.server;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.Secrets;
import dev.muster.server.admin.Accounts;
import dev.muster.server.identity.Passwords;
import dev.muster.server.store.Role;
import dev.muster.server.store.Store;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The account that a new system starts with. Its password is hashed while the rest starts. */
final class FirstAdministrator {
  private final Store store;
  private final String password;
  private final boolean generated;
  private final @Nullable CompletableFuture<String> hash;

  FirstAdministrator(Store store, @Nullable String given, Executor workers) {
    this.store = store;
    this.password = requireNonNullElse(given, Secrets.randomTag());
    this.generated = given == null;
    boolean needed = store.read(tables -> tables.users().count(Role.PROVIDER_ADMINISTRATOR)) == 0;
    this.hash =
        needed ? CompletableFuture.supplyAsync(() -> Passwords.hash(password), workers) : null;
  }

  /** The last step of a start, since a password that is never shown is lost. */
  @Nullable String createAndGetGeneratedPassword(Accounts accounts) {
    if (hash == null) {
      return null;
    }
    Accounts.Settings administrator =
        new Accounts.Settings(
            Map.of(), "Administrator", null, Role.PROVIDER_ADMINISTRATOR, hash.join(), null);
    boolean created =
        store.write(
            "muster",
            tx -> {
              // Another node may have been first.
              boolean needed = tx.tables().users().count(Role.PROVIDER_ADMINISTRATOR) == 0;
              if (needed) {
                accounts.put(tx, "admin", administrator);
              }
              return needed;
            });
    return created && generated ? password : null;
  }
}
