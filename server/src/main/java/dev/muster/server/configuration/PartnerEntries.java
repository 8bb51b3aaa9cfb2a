package dev.muster.server.configuration;

import dev.muster.core.McService;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.profile.PartnerInfo;
import dev.muster.server.store.PartnerTable;
import dev.muster.server.store.StoredDocument;
import dev.muster.server.store.Transaction;
import dev.muster.server.store.User;
import java.net.URI;

/**
 * Keeps every profile of a user naming the partners that they may migrate to, and how to reach
 * those.
 */
public final class PartnerEntries {
  private PartnerEntries() {}

  /** The profile with the entries that it lacks. */
  static byte[] complete(Transaction tx, User user, McService service, byte[] profile) {
    byte[] completed = profile;
    for (PartnerTable.Permit permit : tx.tables().partners().permitsOf(user.name())) {
      if (permit.service() == service) {
        completed =
            PartnerInfo.with(
                completed,
                permit.domain(),
                Defaults.initialConfigurationOf(permit.domain(), URI.create(permit.url())));
      }
    }
    return completed;
  }

  /** After a permit was given or withdrawn, or its partner has moved. */
  public static void follow(Transaction tx, PartnerTable.Permit permit) {
    User user = tx.tables().users().named(permit.userName()).orElseThrow();
    for (StoredDocument document :
        tx.get(user.id(permit.service())).of(DocumentKind.profileOf(permit.service()))) {
      tx.putDocument(
          document.selector(),
          complete(
              tx,
              user,
              permit.service(),
              PartnerInfo.without(document.content(), permit.domain()::equals)));
    }
  }
}
