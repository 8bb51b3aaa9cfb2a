package dev.muster.server.groups;

import dev.muster.core.Words;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.GroupXml;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.HomeDirectory;
import dev.muster.server.store.Homes;
import dev.muster.server.store.Tables;
import dev.muster.server.store.Transaction;
import java.util.Optional;

/** The rules on storing a group that depend on the system (TS 24.481 6.3.2, 7.2.6). */
public final class GroupRules {
  private GroupRules() {}

  /** The global address of the group that was created at an address of the users tree, if any. */
  public static DocumentSelector canonical(DocumentSelector address, Tables tables) {
    return address.isGlobal()
        ? address
        : Optional.ofNullable(tables.groups().createdBy(address.xui()).get(address.name()))
            .map(DocumentSelector::group)
            .orElse(address);
  }

  /** Refuses unless the caller may change what is there now. */
  public static void checkAuthor(Caller caller, DocumentSelector selector, Homes homes) {
    String organization =
        homes
            .get(selector.home())
            .find(selector)
            .map(document -> document.group().get(GroupCatalogue.ORGANIZATION))
            .orElse(caller.user().organization());
    if (!caller.administers(organization)) {
      throw caller.notYours();
    }
  }

  /** Stores a valid document, and returns where. */
  public static DocumentSelector put(
      Transaction tx,
      Caller caller,
      DocumentSelector address,
      byte[] content,
      Addresses addresses) {
    Group group = GroupXml.parse(content);
    DocumentSelector selector = DocumentSelector.group(group.id());
    if (!caller.administers(group.get(GroupCatalogue.ORGANIZATION))) {
      throw Refusal.forbidden(
          "organization (the element owner) must be " + Words.quote(caller.user().organization()));
    }
    if (address.isGlobal() && !address.equals(selector)) {
      throw InvalidDocumentException.constraint(
          0, "The group ID does not fit the address; this group belongs at " + selector);
    }
    HomeDirectory home = tx.get(group.id());
    if (home.user() != null
        || addresses.isService(group.id())
        || (!address.isGlobal() && home.group().isPresent())) {
      throw new InvalidDocumentException(
          InvalidDocumentException.Condition.UNIQUENESS_FAILURE,
          0,
          "the ID " + group.id() + " is taken");
    }
    tx.putDocument(selector, content);
    if (!address.isGlobal()) {
      tx.tables().groups().createdAt(group.id(), address);
    }
    return selector;
  }
}
