package dev.muster.bench.crash;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Numbered writes of one kind. Each sets a label to its number, from which all else that it did
 * follows, so that a half-applied one shows.
 */
sealed interface Series {
  /** Write 0 makes what the others change. */
  void write(Server server, int number);

  /** The number in the label. */
  int last(Server server);

  /** Throws unless everything is as that write left it. */
  void check(Server server, int number);

  /** The query for the history in which each write leaves one change. */
  String history();

  private static int number(JsonNode label) {
    return Integer.parseInt(label.asText().replace("write ", ""));
  }

  private static JsonNode profile(Server server, String user) {
    return server.get("users/" + user + "/profiles/1");
  }

  private static int priority(int number) {
    return 1 + number % 200;
  }

  private static List<String> names(String stem, int count) {
    return IntStream.range(0, count).mapToObj(n -> stem + n).toList();
  }

  private static List<String> namesIn(JsonNode entries) {
    return entries
        .valueStream()
        .map(entry -> entry.path("uri").asText().replaceAll("sip:|@.*", ""))
        .sorted()
        .toList();
  }

  private static void expect(Object found, Object wanted, String what) {
    if (!found.equals(wanted)) {
      throw new IllegalStateException(
          "a write is half applied: %s is %s, not %s".formatted(what, found, wanted));
    }
  }

  /** One document. */
  record ProfileEdits() implements Series {
    @Override
    public void write(Server server, int number) {
      if (number == 0) {
        server.write("PUT", "users/solo", "{}");
      }
      server.write(
          "PATCH",
          "users/solo/profiles/1",
          "{'name':'write %d','priority':%d}".formatted(number, priority(number)));
    }

    @Override
    public int last(Server server) {
      return number(profile(server, "solo").path("name"));
    }

    @Override
    public void check(Server server, int number) {
      expect(profile(server, "solo").path("priority").asInt(), priority(number), "the priority");
    }

    @Override
    public String history() {
      return "user=solo&kind=profile";
    }
  }

  /** A group, and the profile of each who joins or leaves it. */
  record Memberships(long seed) implements Series {
    private static final List<String> USERS = names("member", 10);

    private List<String> members(int number) {
      Random random = new Random(seed + number);
      return USERS.stream().filter(user -> random.nextBoolean()).toList();
    }

    @Override
    public void write(Server server, int number) {
      if (number == 0) {
        USERS.forEach(user -> server.write("PUT", "users/" + user, "{}"));
      }
      String members = members(number).stream().map(user -> "'" + user + "'").collect(joining(","));
      server.write(
          "PUT",
          "groups/crew",
          "{'displayName':'write %d','members':[%s]}".formatted(number, members));
    }

    @Override
    public int last(Server server) {
      return number(server.get("groups/crew").path("display-name"));
    }

    @Override
    public void check(Server server, int number) {
      expect(namesIn(server.get("groups/crew").path("members")), members(number), "the group");
      expect(
          USERS.stream().filter(user -> !profile(server, user).path("groups").isEmpty()).toList(),
          members(number),
          "who has the group in a profile");
    }

    @Override
    public String history() {
      return "group=crew";
    }
  }

  /** Accounts and profiles, a move of all between two groups, and a new user. */
  record Imports() implements Series {
    private static final List<String> USERS = names("listed", 10);

    private static String shift(int number) {
      return number % 2 == 0 ? "day" : "night";
    }

    @Override
    public void write(Server server, int number) {
      String rest = ",write %d,%d,%s\n".formatted(number, priority(number), shift(number));
      server.write(
          "POST",
          "imports?createGroups=true",
          "name,display name,priority,groups\n"
              + USERS.stream().map(user -> user + rest).collect(joining())
              + "recruit%d,,,\n".formatted(number));
    }

    @Override
    public int last(Server server) {
      return number(server.get("users/listed0").path("displayName"));
    }

    @Override
    public void check(Server server, int number) {
      for (String user : USERS) {
        JsonNode profile = profile(server, user);
        expect(number(server.get("users/" + user).path("displayName")), number, user);
        expect(profile.path("priority").asInt(), priority(number), "the priority of " + user);
        expect(namesIn(profile.path("groups")), List.of(shift(number)), "the groups of " + user);
      }
      expect(namesIn(server.get("groups/" + shift(number)).path("members")), USERS, "the shift");
      if (number > 0) {
        expect(server.get("groups/" + shift(number + 1)).path("members").size(), 0, "the other");
      }
      expect(server.has("users/recruit" + number + "/profiles/1"), true, "its new user");
      expect(server.has("users/recruit" + (number + 1)), false, "the next new user");
    }

    @Override
    public String history() {
      return "user=listed0&kind=account";
    }
  }
}
