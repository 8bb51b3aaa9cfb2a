package dev.muster.app.radio;

import static java.util.Objects.requireNonNullElse;

import dev.muster.app.terminal.Failure;
import dev.muster.app.terminal.Terminal;
import dev.muster.client.AudioSource;
import dev.muster.client.Call;
import dev.muster.client.MusterClient;
import dev.muster.client.MusterException;
import dev.muster.core.AnswerMode;
import dev.muster.core.Commencement;
import dev.muster.core.McpttId;
import dev.muster.core.Percent;
import dev.muster.core.Words;
import dev.muster.core.group.Group;
import dev.muster.core.profile.UserProfile;
import dev.muster.server.base.Json;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The radio's commands. Each line gets exactly one answer. */
final class Radio {
  private final MusterClient client;
  private final Terminal terminal;
  private final Display display;
  private final Map<String, Verb> verbs = new LinkedHashMap<>();

  private record Verb(String usage, Function<String, Answer> action) {}

  private record Answer(Map<String, @Nullable Object> fields, List<String> lines) {
    static final Answer DONE = new Answer(Map.of(), List.of());
  }

  Radio(MusterClient client, Terminal terminal, Display display) {
    this.client = client;
    this.terminal = terminal;
    this.display = display;
    act("login NAME", this::login);
    act("logout", unused -> client.signOut());
    ask("status", this::status);
    ask("profiles", this::profiles);
    act("profile INDEX", index -> client.selectProfile((int) number(index)));
    ask("groups", this::groups);
    act("affiliate GROUP", group -> client.affiliate(id(group)));
    act("deaffiliate GROUP", group -> client.deaffiliate(id(group)));
    act("select GROUP", group -> client.select(id(group)));
    act("deselect", unused -> client.deselect());
    act("call GROUP|USER [manual|forced] [duplex]", this::call);
    ask("calls", this::calls);
    act(
        "answer",
        unused ->
            find(call -> call.status().state() == Call.State.RINGING)
                .orElseThrow(() -> new Failure("nobody is calling"))
                .answer());
    act("hangup [GROUP|USER]", this::hangUp);
    act("answer-mode automatic|manual", this::setAnswerMode);
    act("talk [FILE]", this::talk);
    act("over", unused -> client.calls().forEach(Call::stopTalking));
    act("wait SECONDS", seconds -> pause(number(seconds)));
    ask("help", this::help);
    act("quit", unused -> {});
  }

  private void act(String usage, Consumer<String> action) {
    add(
        usage,
        argument -> {
          action.accept(argument);
          return Answer.DONE;
        });
  }

  private void ask(String usage, Supplier<Answer> question) {
    add(usage, unused -> question.get());
  }

  private void add(String usage, Function<String, Answer> action) {
    verbs.put(usage.split(" ", 2)[0], new Verb(usage, action));
  }

  /** Returns false on {@code quit}. */
  boolean perform(String line) {
    String[] words = line.split("\\s+", 2);
    String name = words[0].toLowerCase(Locale.ROOT);
    Map<String, @Nullable Object> object = Json.object("command", name, "ok", true);
    try {
      Answer answer = perform(name, words.length == 2 ? words[1] : "");
      object.putAll(answer.fields());
      display.show(object, answer.lines());
    } catch (MusterException | Failure e) {
      object.putAll(Json.object("ok", false, "error", e.getMessage()));
      display.show(object, List.of(name + ": " + e.getMessage()));
    }
    return !name.equals("quit");
  }

  private Answer perform(String name, String argument) {
    Verb verb = verbs.get(name);
    if (verb == null) {
      throw new Failure("unknown command" + Words.suggestion(name, verbs.keySet()));
    }
    String takes = verb.usage().substring(name.length());
    if (argument.isEmpty() ? !takes.isEmpty() && !takes.startsWith(" [") : takes.isEmpty()) {
      throw new Failure("usage: " + verb.usage());
    }
    return verb.action().apply(argument);
  }

  private void login(String name) {
    String password = terminal.password("MUSTER_PASSWORD", "Password of " + name);
    client.signOut();
    client.signIn(name, password);
  }

  private Answer status() {
    String state =
        switch (client.state()) {
          case SIGNED_OUT -> "ON_NETWORK_UE";
          case RECONNECTING -> "ON_NETWORK_USER_NO_SERVER";
          case AUTHORISED, NO_ACTIVE_PROFILE -> "ON_NETWORK_USER";
        };
    Map<String, @Nullable Object> fields =
        Json.object("state", state, "clientId", client.clientId());
    client
        .mcpttId()
        .ifPresent(
            user ->
                fields.putAll(
                    Json.object(
                        "user", user.toString(),
                        "activeProfile",
                            client.activeProfile().map(UserProfile::index).orElse(null),
                        "affiliations", Display.texts(client.affiliations()),
                        "selectedGroup",
                            client.selectedGroup().map(McpttId::toString).orElse(null))));
    return new Answer(
        fields,
        fields.entrySet().stream()
            .map(
                field ->
                    "%-14s %s".formatted(field.getKey(), requireNonNullElse(field.getValue(), "-")))
            .toList());
  }

  private Answer profiles() {
    List<UserProfile> profiles = client.enabledProfiles();
    Predicate<UserProfile> active = profile -> client.activeProfile().equals(Optional.of(profile));
    return list(
        "profiles",
        profiles,
        profile ->
            Json.object(
                "index", profile.index(), "name", profile.name(), "active", active.test(profile)),
        profile ->
            profile.index() + "  " + profile.name() + (active.test(profile) ? "  (active)" : ""));
  }

  private Answer groups() {
    Predicate<Group> affiliated = group -> client.affiliations().contains(group.id());
    Predicate<Group> selected = group -> client.selectedGroup().equals(Optional.of(group.id()));
    return list(
        "groups",
        client.groups(),
        group ->
            Json.object(
                "id",
                group.id().toString(),
                "name",
                group.name(),
                "chat",
                group.isChat(),
                "affiliated",
                affiliated.test(group),
                "selected",
                selected.test(group)),
        group ->
            "%s  %s  (%s%s)"
                .formatted(
                    group.id(),
                    group.name(),
                    group.isChat() ? "chat" : "pre-arranged",
                    selected.test(group)
                        ? ", selected"
                        : affiliated.test(group) ? ", affiliated" : ""));
  }

  private Answer calls() {
    return list(
        "calls",
        client.calls(),
        call -> Display.toJson(call, call.status()),
        call -> Display.describe(call, call.status()));
  }

  private Answer help() {
    return list("commands", List.copyOf(verbs.values()), Verb::usage, Verb::usage);
  }

  private static <T> Answer list(
      String key, List<T> items, Function<T, Object> json, Function<T, String> line) {
    return new Answer(
        Json.object(key, items.stream().map(json).toList()),
        items.isEmpty() ? List.of("no " + key) : items.stream().map(line).toList());
  }

  private void call(String argument) {
    List<String> words = Arrays.asList(argument.split("\\s+", -1));
    McpttId peer = id(words.get(0));
    List<String> options = words.subList(1, words.size());
    if (!List.of("manual", "forced", "duplex").containsAll(options)) {
      throw new Failure("a private call can be manual or forced, and duplex");
    }
    if (client.activeProfile().filter(profile -> profile.groups().contains(peer)).isPresent()) {
      if (!client.calls().stream().map(Call::peer).toList().contains(peer)
          && !client.selectedGroup().equals(Optional.of(peer))) {
        client.select(peer);
      }
      client.callGroup(peer);
    } else {
      Commencement how =
          options.contains("forced")
              ? Commencement.FORCED
              : options.contains("manual") ? Commencement.MANUAL : Commencement.AUTOMATIC;
      client.callUser(peer, how, !options.contains("duplex"));
    }
  }

  private void hangUp(String peer) {
    (peer.isEmpty()
            ? find(call -> call.kind() == Call.Kind.PRIVATE)
                .or(() -> find(call -> client.selectedGroup().equals(Optional.of(call.peer()))))
            : find(call -> call.peer().equals(id(peer))))
        .orElseThrow(() -> new Failure("there is no such call"))
        .hangUp();
  }

  private void setAnswerMode(String mode) {
    if (!mode.matches("automatic|manual")) {
      throw new Failure("the mode is automatic or manual");
    }
    client.setAnswerMode(AnswerMode.valueOf(mode.toUpperCase(Locale.ROOT)));
  }

  /** In the private call, if there is one, and otherwise in the selected group. */
  private void talk(String file) {
    Supplier<Call> call =
        () ->
            find(one ->
                    one.kind() == Call.Kind.PRIVATE && one.status().state() == Call.State.ACTIVE)
                .orElseGet(
                    () ->
                        client.callGroup(
                            client
                                .selectedGroup()
                                .orElseThrow(() -> new Failure("select a group first"))));
    if (file.isEmpty()) {
      talkLive(call);
      return;
    }
    try {
      AudioSource speech = AudioSource.of(Sound.read(Path.of(file)));
      call.get().talk(speech).join();
    } catch (CompletionException e) {
      throw new Failure(String.valueOf(requireNonNullElse(e.getCause(), e).getMessage()));
    } catch (InvalidPathException e) {
      throw new Failure(Words.quote(file) + " is not a path");
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The call's events tell how it went.
  private static void talkLive(Supplier<Call> call) {
    Sound.Microphone microphone = Sound.microphone();
    try {
      call.get().talk(microphone).whenComplete((done, failure) -> microphone.close());
    } catch (RuntimeException e) {
      microphone.close();
      throw e;
    }
  }

  private Optional<Call> find(Predicate<Call> wanted) {
    return client.calls().stream().filter(wanted).reduce((older, newer) -> newer);
  }

  /** An ID, a group's display name, or a name in the user's own domain. */
  private McpttId id(String text) {
    String own = client.mcpttId().orElseThrow(() -> new Failure("log in first")).toString();
    return McpttId.parse(text)
        .or(
            () ->
                client.groups().stream()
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
                        + own.substring(Math.max(0, own.indexOf('@')))))
        .orElseThrow(() -> new Failure("give " + Words.quote(text) + " as a whole ID"));
  }

  private static double number(String text) {
    if (!text.matches("\\d{1,6}(\\.\\d{1,3})?")) {
      throw new Failure(Words.quote(text) + " is not a number");
    }
    return Double.parseDouble(text);
  }

  private static void pause(double seconds) {
    try {
      Thread.sleep((long) (seconds * 1000));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
