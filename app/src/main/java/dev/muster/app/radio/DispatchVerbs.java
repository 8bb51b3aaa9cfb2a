package dev.muster.app.radio;

import dev.muster.app.terminal.Failure;
import dev.muster.client.Combined;
import dev.muster.client.Dispatch;
import dev.muster.client.MusterClient;
import dev.muster.core.Coordinate;
import dev.muster.core.Keys;
import dev.muster.core.McpttId;
import dev.muster.core.ServiceStatus;
import dev.muster.server.base.Json;
import java.util.List;

/** The commands of a dispatcher. */
record DispatchVerbs(MusterClient client, Names names, CallVerbs calls) {
  private static final String PERMANENTLY = "permanently";

  void addTo(Verbs verbs) {
    Dispatch dispatch = client.dispatch();
    verbs.ask(
        "affiliations USER",
        user -> Verbs.Answer.ids("affiliations", dispatch.affiliationsOf(names.id(user))));
    verbs.ask(
        "members GROUP",
        group -> Verbs.Answer.ids("members", dispatch.affiliatedMembers(names.id(group))));
    verbs.actOnWords(
        "move USER +GROUP|-GROUP...",
        words ->
            dispatch.changeAffiliations(
                names.id(words.get(0)), marked(words, "+"), marked(words, "-")));
    verbs.actOnWords(
        "recommend USER +GROUP|-GROUP...",
        words ->
            dispatch.recommendAffiliations(
                names.id(words.get(0)), marked(words, "+"), marked(words, "-")));
    verbs.actOnWords(
        "select-for USER GROUP",
        words ->
            dispatch.selectGroupOf(
                names.id(words.get(0)),
                names.id(String.join(" ", words.subList(1, words.size())))));
    verbs.act("revoke [GROUP|USER]", peer -> calls.named(peer).revokeFloor());
    verbs.actOnWords("disable USER [CLIENT_ID] [permanently]", this::disable);
    verbs.actOnWords("enable USER [CLIENT_ID]", words -> setStatus(words, ServiceStatus.ENABLED));
    verbs.ask(
        "devices USER",
        user ->
            Verbs.Answer.list(
                "devices",
                dispatch.devicesOf(names.id(user)).entrySet(),
                device -> Json.object("clientId", device.getKey(), "status", device.getValue()),
                device -> device.getKey() + "  " + Keys.words(device.getValue())));
    verbs.ask(
        "presence USER",
        user -> {
          Dispatch.Presence presence = dispatch.presenceOf(names.id(user));
          return Verbs.Answer.of("presence", presence, Keys.words(presence));
        });
    verbs.ask(
        "available USER",
        user -> {
          boolean available = dispatch.canTakePrivateCall(names.id(user));
          return Verbs.Answer.of(
              "available",
              available,
              available ? "can take a private call" : "cannot take a private call");
        });
    verbs.act("listen USER", user -> dispatch.listenTo(names.id(user)));
    verbs.act("let-listen USER", user -> dispatch.letListen(names.id(user)));
    verbs.actOnWords(
        "regroup NAME groups|users MEMBER...", words -> dispatch.regroup(combined(words)));
    verbs.act("remove-regroup NAME", name -> dispatch.removeRegroup(names.id(name)));
    verbs.ask(
        "regroups",
        unused ->
            Verbs.Answer.list("regroups", client.regroups(), Display::toJson, Display::describe));
    verbs.actOnWords(
        "broadcast-group NAME groups|users MEMBER...",
        words -> dispatch.createBroadcastGroup(combined(words)));
    verbs.act("remove-broadcast-group NAME", name -> dispatch.deleteBroadcastGroup(names.id(name)));
    verbs.ask(
        "broadcast-groups",
        unused ->
            Verbs.Answer.list(
                "broadcastGroups", dispatch.broadcastGroups(), Display::toJson, Display::describe));
    verbs.actOnWords(
        "system-call LATITUDE,LONGITUDE...",
        corners -> calls.talkIn(dispatch.callArea(corners.stream().map(Coordinate::of).toList())));
  }

  private List<McpttId> marked(List<String> words, String sign) {
    List<String> groups = words.subList(1, words.size());
    if (!groups.stream().allMatch(word -> word.matches("[+-].+"))) {
      throw new Failure("put + before a group to join, and - before one to leave");
    }
    return groups.stream()
        .filter(word -> word.startsWith(sign))
        .map(word -> names.id(word.substring(1)))
        .toList();
  }

  private void disable(List<String> words) {
    boolean forGood = words.size() > 1 && words.get(words.size() - 1).equals(PERMANENTLY);
    setStatus(
        words.subList(0, words.size() - (forGood ? 1 : 0)),
        forGood ? ServiceStatus.PERMANENTLY_DISABLED : ServiceStatus.TEMPORARILY_DISABLED);
  }

  private void setStatus(List<String> words, ServiceStatus status) {
    switch (words.size()) {
      case 1 -> client.dispatch().setStatus(names.id(words.get(0)), status);
      case 2 -> client.dispatch().setStatus(names.id(words.get(0)), words.get(1), status);
      default -> throw new Failure("give a user and at most one client ID");
    }
  }

  private Combined combined(List<String> words) {
    McpttId id = names.id(words.get(0));
    List<McpttId> members = names.ids(words.subList(2, words.size()));
    return switch (words.get(1)) {
      case "groups" -> Combined.ofGroups(id, members);
      case "users" -> Combined.ofUsers(id, members);
      default -> throw new Failure("say groups or users after the name");
    };
  }
}
