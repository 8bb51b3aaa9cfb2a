package dev.muster.server.fleet;

import static java.util.Objects.requireNonNullElse;

import dev.muster.core.McpttId;
import dev.muster.core.Words;
import dev.muster.core.group.Group;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.GroupXml;
import dev.muster.protocol.xcap.DocumentSelector;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.identity.Caller;
import dev.muster.server.store.Transaction;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns what people call groups into IDs. A group of another system is given by its whole ID. */
public final class GroupNames {
  private final Transaction tx;
  private final Caller caller;
  private final Addresses addresses;
  private final Map<String, McpttId> known = new HashMap<>();
  private final Map<String, Refusal> unknown = new HashMap<>();
  private @Nullable List<String> names;
  private @Nullable Spellings spellings;

  public GroupNames(Batch batch) {
    this.tx = batch.tx;
    this.caller = batch.caller;
    this.addresses = batch.addresses();
  }

  /** Refuses with 400 if there is no such group. */
  public McpttId existing(String name) {
    return existing(name, "group");
  }

  /** The same where the name might also have been of {@code what}. */
  public McpttId existing(String name, String what) {
    return known.computeIfAbsent(
        name,
        unused -> {
          McpttId id = addresses.groupId(name);
          if (tx.get(id).group().isEmpty() && addresses.isLocal(id)) {
            throw unknown.computeIfAbsent(
                name,
                first ->
                    Refusal.badRequest(
                        "there is no "
                            + what
                            + " "
                            + Words.quote(name)
                            + Words.suggestion(name, names())));
          }
          return id;
        });
  }

  /** Creates the group, with no members, if its ID is free. */
  public McpttId creating(String name) {
    if (!known.containsKey(name)) {
      McpttId id = addresses.groupId(name);
      if (addresses.isLocal(id) && !addresses.isService(id) && tx.get(id).isVacant()) {
        if (spellings == null) {
          spellings = new Spellings("group", names().stream());
        }
        spellings.admit(addresses.nameOf(id));
        tx.putDocument(
            DocumentSelector.group(id),
            GroupXml.generate(
                Group.initial(id)
                    .with(
                        GroupCatalogue.ORGANIZATION,
                        requireNonNullElse(caller.organizationLimit(), ""))));
      }
    }
    return existing(name);
  }

  private List<String> names() {
    if (names == null) {
      names =
          tx.tables().groups().page(caller.organizationLimit(), "", Integer.MAX_VALUE).stream()
              .map(group -> addresses.nameOf(McpttId.of(group.id())))
              .toList();
    }
    return names;
  }
}
