package dev.muster.app.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.app.terminal.UserFiles;
import dev.muster.client.internal.Http;
import dev.muster.core.McpttId;
import dev.muster.core.document.DocumentKind;
import dev.muster.core.document.Validator;
import dev.muster.core.group.GroupCatalogue;
import dev.muster.core.group.GroupXml;
import dev.muster.core.xml.InvalidDocumentException;
import dev.muster.core.xml.XmlParser;
import dev.muster.protocol.xcap.DocumentSelector;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Groups and their members. */
@Command(
    description = "List, show, add, change and delete groups.",
    synopsisSubcommandLabel = "COMMAND")
public final class GroupCommand {
  private final Terminal terminal;

  public GroupCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Which group. */
  static final class Target {
    @Parameters(index = "0", paramLabel = "GROUP", description = "A name, or a whole ID.")
    String name;

    String path() {
      return Api.path("groups/%s", name);
    }
  }

  @Command(description = "List groups.")
  void list(
      @Option(names = "--search", paramLabel = "WORDS", defaultValue = "") String search,
      @Mixin Output output) {
    output.table(
        terminal,
        SavedLogin.api(terminal).getAll(Api.path("groups?search=%s&", search), "id"),
        "id",
        "displayName",
        "organization",
        "memberCount");
  }

  @Command(description = "Show a group.")
  void show(
      @Mixin Target target,
      @Option(names = "--xml", description = "Print the stored document.") boolean xml,
      @Mixin Output output) {
    Api api = SavedLogin.api(terminal);
    JsonNode group = api.get(target.path());
    if (xml) {
      api.printDocument(terminal, DocumentSelector.group(McpttId.of(group.path("id").asText())));
    } else {
      output.fields(terminal, group);
    }
  }

  @Command(description = "Add a group, as in: group add fire members=alice,bob")
  void add(
      @Mixin Target target,
      @Parameters(
              index = "1..*",
              arity = "0..*",
              paramLabel = "KEY=VALUE",
              description = Assignments.HELP)
          @Nullable Map<String, String> values) {
    JsonNode group =
        SavedLogin.api(terminal)
            .write(
                "PUT",
                target.path(),
                Assignments.parse(GroupCatalogue.all(), values),
                Map.of("If-None-Match", "*"));
    terminal.print("Added " + group.path("id").asText() + ".");
  }

  @Command(description = "Change parameters of a group.")
  void set(
      @Mixin Target target,
      @Parameters(
              index = "1..*",
              arity = "1..*",
              paramLabel = "KEY=VALUE",
              description = Assignments.HELP)
          Map<String, String> values) {
    SavedLogin.api(terminal).patch(target.path(), Assignments.parse(GroupCatalogue.all(), values));
    terminal.print("Saved " + target.name + ".");
  }

  @Command(
      description = "Add a member or change one, as in: group member fire carol receive-only=true")
  void member(
      @Mixin Target target,
      @Parameters(index = "1", paramLabel = "USER") String user,
      @Parameters(index = "2..*", arity = "0..*", paramLabel = "KEY=VALUE")
          @Nullable Map<String, String> values) {
    ObjectNode entry =
        Api.JSON.valueToTree(Assignments.parse(GroupCatalogue.MEMBERS.fields(), values));
    editMembers(
        target,
        user,
        (members, id) -> {
          int at = position(members, id);
          if (at < 0) {
            members.add(entry.put("uri", id));
          } else {
            members.set(at, entry.put("uri", id));
          }
        });
  }

  @Command(name = "remove-member", description = "Take a member out of a group.")
  void removeMember(
      @Mixin Target target, @Parameters(index = "1", paramLabel = "USER") String user) {
    editMembers(
        target,
        user,
        (members, id) -> {
          if (position(members, id) < 0) {
            throw new Failure(user + " is not a member of " + target.name);
          }
          members.remove(position(members, id));
        });
  }

  private static int position(ArrayNode members, String id) {
    return members.valueStream().map(member -> member.path("uri").asText()).toList().indexOf(id);
  }

  /** If-Match keeps another administrator's edit from being lost. */
  private void editMembers(Target target, String user, BiConsumer<ArrayNode, String> edit) {
    Api api = SavedLogin.api(terminal);
    String id =
        McpttId.parse(user)
            .map(McpttId::toString)
            .orElseGet(() -> api.get(Api.path("users/%s", user)).path("mcpttId").asText());
    HttpResponse<byte[]> read = api.send(api.request("/api/v1/" + target.path()));
    ArrayNode members = (ArrayNode) Http.json(read.body()).path("members");
    edit.accept(members, id);
    api.write(
        "PATCH",
        target.path(),
        Map.of("members", members),
        Map.of("If-Match", read.headers().firstValue("ETag").orElseThrow()));
    terminal.print("Saved " + target.name + ".");
  }

  @Command(description = "Store an XML document as the group that it names.")
  void upload(@Parameters(paramLabel = "FILE") Path file) {
    byte[] document = UserFiles.read(file, Api.MAX_UPLOAD_BYTES);
    McpttId id;
    try {
      Validator.validate(DocumentKind.GROUP, XmlParser.parse(document).root());
      id = GroupXml.parse(document).id();
    } catch (InvalidDocumentException e) {
      throw new Failure(file.toString(), e);
    }
    SavedLogin.api(terminal)
        .putDocument(terminal, DocumentKind.GROUP, DocumentSelector.group(id), document);
    terminal.print("Saved " + id + ".");
  }

  @Command(description = "Show which of the members' devices have fetched a group.")
  void delivery(@Mixin Target target, @Mixin Output output) {
    Delivery.print(terminal, target.path(), output);
  }

  @Command(description = "Give a protected group new keys. A running call carries on.")
  void rekey(@Mixin Target target) {
    SavedLogin.api(terminal).upload(target.path() + "/keys", new byte[0]);
    terminal.print("The members of " + target.name + " are getting new keys.");
  }

  @Command(description = "Delete a group. The history stays.")
  void delete(@Mixin Target target) {
    SavedLogin.api(terminal).delete(target.path());
    terminal.print("Deleted " + target.name + ".");
  }
}
