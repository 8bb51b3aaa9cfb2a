package dev.muster.app.radio;

import dev.muster.app.terminal.Failure;
import dev.muster.client.MusterClient;
import dev.muster.core.McpttId;
import dev.muster.core.Percent;
import dev.muster.core.Words;
import dev.muster.core.group.Group;
import dev.muster.core.profile.ProfileCatalogue;
import java.util.List;
import java.util.stream.Stream;

/** Turns what the user types into IDs. */
record Names(MusterClient client) {
  /** The user, or else the account that the device is enrolled under. */
  McpttId own() {
    return client
        .mcpttId()
        .or(
            () ->
                client
                    .activeProfile()
                    .map(profile -> McpttId.of(profile.get(ProfileCatalogue.MCPTT_ID))))
        .orElseThrow(() -> new Failure("log in first"));
  }

  /** An ID, a group's display name, or a name in the domain that the user is in. */
  McpttId id(String text) {
    String own = own().toString();
    return McpttId.parse(text)
        .or(
            () ->
                Stream.concat(
                        client.groups().stream(),
                        client.offNetwork().groups().stream()
                            .flatMap(listed -> listed.group().stream()))
                    .filter(
                        group ->
                            group.name().equalsIgnoreCase(text)
                                || group.id().toString().startsWith("sip:" + text + "@"))
                    .map(Group::id)
                    .findFirst())
        .or(
            () ->
                McpttId.parse(
                    "sip:"
                        + Percent.encode(text, "+")
                        + client
                            .migration()
                            .visit()
                            .map(visit -> "@" + visit.partner())
                            .orElse(own.substring(Math.max(0, own.indexOf('@'))))))
        .orElseThrow(() -> new Failure("give " + Words.quote(text) + " as a whole ID"));
  }

  List<McpttId> ids(List<String> texts) {
    return texts.stream().map(this::id).toList();
  }
}
